"""The course of Gaussian training: monophones, state tying, mixtures, rounds of re-alignment."""

import hashlib
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from itertools import islice
from pathlib import Path

import numpy as np

from hybrid._errors import InputError
from hybrid.acoustic._model import AcousticModel, load_model, save_model
from hybrid.acoustic._phones import PHONE_SETS
from hybrid.acoustic._scores import FrameScores, Topology
from hybrid.acoustic.gaussian._gaussian_pruning import GaussianPruning
from hybrid.acoustic.gaussian._gaussians import (
    DEFAULT_SCALE,
    DURATION_WEIGHT,
    OWN_FEATURES,
    Gaussians,
)
from hybrid.acoustic.gaussian._mixtures import Mixtures
from hybrid.spotting._alignment import align
from hybrid.training._flat_start import flat_start
from hybrid.training._labels import Labels, align_store, estimate_statistics
from hybrid.training._progress import report, track
from hybrid.training._recipe import FEATURE_DIMENSIONS, GaussianSettings
from hybrid.training.corpora._store import Store
from hybrid.training.gaussian._frames import UNUSED, Alignments, TrainingFrames
from hybrid.training.gaussian._mixture_estimation import grow_mixtures, reestimate
from hybrid.training.gaussian._state_network import Tokens
from hybrid.training.gaussian._state_splitting import split_successively
from hybrid.training.gaussian._state_trees import cluster_by_trees

_STATES_A_PHONE = 3
# The first models only have to align, which they learn from part of a large corpus.
_FLAT_START_SECONDS = 600
_MONOPHONE_SECONDS = 6000
_DEFAULT_MIXTURES = {"monophone": 20, "hmnet": 3, "triphone": 8, "tied": 64}
# The Gaussians a state in each round of monophone training that comes before the tying.
_MONOPHONE_ROUNDS = (2, 4, 8)
_ITERATIONS_A_ROUND = 3
# The scale at which monophones judge whether a recording fits its text.
_JUDGING_SCALE = 0.3


class GaussianTraining:
    """Each stage is kept in the work folder, where other recipes with the same data find it."""

    def __init__(
        self, settings: GaussianSettings, stores: Sequence[Store], folder: Path, seed: int
    ) -> None:
        self._settings, self._stores, self._seed = settings, stores, seed
        self._language = stores[0].source.language
        self._monophones = Topology.monophones(PHONE_SETS[self._language], _STATES_A_PHONE)
        self._feature_kind = OWN_FEATURES if settings.features == "hybrid" else settings.features
        dimensions = FEATURE_DIMENSIONS[settings.features]
        self._frames = TrainingFrames(stores, self._feature_kind, dimensions, folder)
        self._folder = folder / f"gaussian-{self._frames.key}-{seed}"

    def run(self) -> AcousticModel:
        settings = self._settings
        size = settings.mixtures or _DEFAULT_MIXTURES[settings.kind]
        shape = hashlib.sha256(repr((settings.kind, settings.states, size)).encode()).hexdigest()
        model = self._stage(f"{shape[:12]}-0", partial(self._first_model, size))
        for number in range(1, settings.rounds + 1):
            model = self._stage(f"{shape[:12]}-{number}", partial(self._round, model))
        scorer = _gaussians(model)
        if settings.pruning != "none":
            pruning = GaussianPruning(settings.pruning, settings.best, settings.offset)
            scorer = replace(scorer, pruning=pruning)
        states, gaussians = model.topology.state_count, scorer.mixtures.present.sum()
        report(
            f"{len(model.topology.allophones)} allophones, {states} states, {gaussians} Gaussians"
        )
        clips = (labels.states(number) for labels in self.corpora for number in labels.kept)
        extras = {"phone_bigram": estimate_statistics(self._monophones, clips).phone_bigram}
        return replace(model, scorer=scorer, scale=settings.scale, extras=extras)

    @cached_property
    def corpora(self) -> list[Labels]:
        """The monophone alignment, without the recordings that do not fit their text."""
        stems = [self._folder / f"labels-{number}" for number in range(len(self._stores))]
        with suppress(OSError, ValueError, KeyError):
            return list(map(Labels, self._stores, stems))
        model = self._stage("monophones-0", self._flat_model)
        for number, size in enumerate(_MONOPHONE_ROUNDS[1:], start=1):
            model = self._stage(f"monophones-{number}", partial(self._regrown, model, size))
        mixtures, topology = _gaussians(model).mixtures, model.topology
        densities = (mixtures.log_densities(self._frames.rows[s]) for s in self._frames.spans())
        scores = (FrameScores(d * np.float32(_JUDGING_SCALE), d, topology) for d in densities)
        tracked = track(scores, "Checking the transcripts", len(self._frames.clips))
        return [
            align_store(store, islice(tracked, len(store.clips)), stem, drop_misfits=True)
            for store, stem in zip(self._stores, stems, strict=True)
        ]

    def _flat_model(self) -> AcousticModel:
        parts, states = self._some_clips(_FLAT_START_SECONDS)
        scorer = flat_start(parts, self._monophones, 1, np.random.default_rng(self._seed))
        for (store, clip), span in zip(self._frames.clips, self._frames.spans(), strict=True):
            if states[span.start] != UNUSED:
                scores = scorer(store.samples(clip))
                alignment = align(scores, store.transcript(clip), durations="none")
                states[span] = alignment.states if alignment else UNUSED
        return self._grown(self._monophones, states, _MONOPHONE_ROUNDS[0])

    def _regrown(self, model: AcousticModel, size: int) -> AcousticModel:
        _, chosen = self._some_clips(_MONOPHONE_SECONDS)
        return self._grown(model.topology, self._aligned(model, chosen), size)

    def _some_clips(self, seconds: float) -> tuple[list[Store], Alignments]:
        """An equal part of `seconds` from each store, and an alignment with the others UNUSED."""
        rng = np.random.default_rng(self._seed)
        parts, chosen = [], []
        for store in self._stores:
            share = seconds / len(self._stores) / (3600 * store.hours)
            taken = rng.permutation(len(store.clips))[: math.ceil(share * len(store.clips))]
            parts.append(store.subset(taken))
            chosen.append(np.isin(np.arange(len(store.clips)), taken))
        by_clip = np.where(np.concatenate(chosen), 0, UNUSED).astype(np.int32)
        return parts, np.repeat(by_clip, np.diff(self._frames.bounds))

    def _first_model(self, size: int) -> AcousticModel:
        kind, monophone_states = self._settings.kind, self._joined(self.corpora)
        if kind == "monophone":
            return self._grown(self._monophones, monophone_states, size)
        report("Splitting states")
        tie = split_successively if kind == "hmnet" else cluster_by_trees
        tokens = Tokens(self._frames, monophone_states, self._monophones)
        network = tie(tokens, self._settings.states)
        topology, states = network.topology(), network.alignments()
        if kind != "tied":
            return self._grown(topology, states, size)
        # Lee, section 4.3.3: each tied state takes the mixture of its monophone state.
        shared = grow_mixtures(self._frames, monophone_states, self._monophones.state_count, size)
        codebooks = np.zeros(topology.state_count, np.int32)
        for chain in topology.allophones:
            codebooks[list(chain)] = self._monophones.allophones[topology.state_phones[chain[0]]]
        copied = replace(shared, codebooks=codebooks, weights=shared.weights[codebooks])
        mixtures = reestimate(self._frames, states, copied, _ITERATIONS_A_ROUND, weights_only=True)
        return self._model(topology, mixtures, states)

    def _round(self, model: AcousticModel) -> AcousticModel:
        states = self._aligned(model, self._joined(self.corpora))
        mixtures = reestimate(self._frames, states, _gaussians(model).mixtures, _ITERATIONS_A_ROUND)
        return self._model(model.topology, mixtures, states)

    def _aligned(self, model: AcousticModel, former: Alignments) -> Alignments:
        return self._frames.align(model.topology, _gaussians(model).mixtures, model.scale, former)

    def _grown(self, topology: Topology, states: Alignments, size: int) -> AcousticModel:
        mixtures = grow_mixtures(self._frames, states, topology.state_count, size)
        return self._model(topology, mixtures, states)

    def _model(self, topology: Topology, mixtures: Mixtures, states: Alignments) -> AcousticModel:
        clips = (states[span] for span in self._frames.spans() if states[span.start] != UNUSED)
        # Only the states' statistics are wanted: a bigram of all allophones would be huge.
        statistics = estimate_statistics(replace(topology, allophones=((0,),)), clips)
        durations = replace(statistics.topology.durations, weight=DURATION_WEIGHT)
        scorer = Gaussians(mixtures, statistics.log_priors, self._feature_kind)
        topology = replace(topology, durations=durations)
        return AcousticModel(self._language, topology, scorer, DEFAULT_SCALE)

    def _joined(self, corpora: Sequence[Labels]) -> Alignments:
        states = np.full(len(self._frames.rows), UNUSED, np.int32)
        first = 0
        for labels in corpora:
            for number in labels.kept:
                start, end = self._frames.bounds[first + number : first + number + 2]
                states[start:end] = labels.states(number)
            first += len(labels.store.clips)
        return states

    def _stage(self, name: str, build: Callable[[], AcousticModel]) -> AcousticModel:
        path = self._folder / f"{name}.model"
        with suppress(InputError):
            return load_model(path)
        model = build()
        save_model(model, path)
        return model


def _gaussians(model: AcousticModel) -> Gaussians:
    assert isinstance(model.scorer, Gaussians)
    return model.scorer
