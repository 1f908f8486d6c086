"""The course of a training run: first alignment, steps, re-alignments and checkpoints."""

import hashlib
import math
import pickle
import time
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
import torch

from hybrid._errors import InputError
from hybrid._files import atomic_write
from hybrid.acoustic._model import AcousticModel, load_model
from hybrid.acoustic._scores import FrameScores
from hybrid.audio._reading import Samples
from hybrid.training._flat_start import flat_start
from hybrid.training._labels import (
    Labels,
    Statistics,
    align_store,
    estimate_statistics,
    phone_topology,
)
from hybrid.training._progress import report, track
from hybrid.training._recipe import NetworkSettings
from hybrid.training.corpora._store import Store
from hybrid.training.network._batches import Sampler
from hybrid.training.network._learner import Learner
from hybrid.training.network._networks import PerceptronTrunk
from hybrid.training.network._processes import first_process_first, process_count, rank
from hybrid.training.network._start import model_digest, read_start

CHECKPOINT_SECONDS = 120.0

# An encoder that hears the same few voices more often forgets the many that it knew.
_DEFAULT_EPOCHS = {"perceptron": 20, "residual": 20, "encoder": 3}
# The share of a run for which a new head on Whisper's encoder learns by cross-entropy alone.
_NEW_HEAD = 0.12
_LONGEST_WARM_UP = 200
_DECAY_FROM = 0.3

Scorer = Callable[[Iterable[Samples], str], Iterable[FrameScores]]


class NetworkTraining:
    """Each step's randomness comes from the seed and its number, so resuming changes nothing."""

    def __init__(
        self, settings: NetworkSettings, stores: Sequence[Store], folder: Path, seed: int
    ) -> None:
        self._start = read_start(settings)
        settings = self._start.settings
        self._settings, self._stores, self._seed = settings, stores, seed
        self._topologies = {
            store.source.language: phone_topology(store.source.language, settings.states_per_phone)
            for store in stores
        }
        self.hours = settings.hours or _DEFAULT_EPOCHS[settings.kind] * sum(
            store.hours for store in stores
        )
        self._steps = math.ceil(self.hours * 3600 / settings.batch_seconds / process_count())
        data = [(store.key, store.source.share) for store in stores]
        identity = f"({settings.run_name()}, {seed!r}, {data!r}, {self._start.digest!r})"
        self._folder = folder / f"run-{hashlib.sha256(identity.encode()).hexdigest()[:12]}"
        torch.manual_seed(seed)
        self.learner = Learner(settings, self._topologies, self._start.weights)
        self.corpora: list[Labels] = []
        self._first_scorers: dict[str, Callable[[Samples], FrameScores]] = {}
        # A model's alignment serves every run in the folder, and is named by the model's digest.
        self._first_labels: dict[str, Path] = {}
        if self._start.model:
            self._align_first_with(self._start.model, settings.start, folder)
        for name in settings.align_with:
            self._align_first_with(self._fitting(name), name, folder)
        self.cpu_seconds = 0.0
        self._step, self._round = 0, 0
        self._cpu_at_checkpoint = time.process_time()

    def run(self) -> None:
        resumed = self._resume()
        self._align(self._first_scorer if self._round == 0 else self.learner.scores)
        if not resumed:
            self._initialise()
        due = sorted(round(part * self._steps) for part in self._settings.realign_at)
        sums: Counter[str] = Counter()
        last_checkpoint = time.monotonic()
        for step in track(range(self._step, self._steps), "Training", self._steps - self._step):
            if self._round < len(due) and step >= due[self._round]:
                self._checkpoint()
                self._round += 1
                self._align(self.learner.scores)
            sums.update(self._train(step))
            self._step = step + 1
            if time.monotonic() - last_checkpoint > CHECKPOINT_SECONDS or self._step == self._steps:
                self._checkpoint()
                report(self._summary(sums))
                sums, last_checkpoint = Counter(), time.monotonic()

    def _train(self, step: int) -> dict[str, float]:
        rng = np.random.default_rng([self._seed, step, rank()])
        torch.manual_seed(rng.integers(1 << 62))
        warm_up = (step + 1) / min(_LONGEST_WARM_UP, 0.05 * self._steps)
        decay = (1 - step / self._steps) / (1 - _DECAY_FROM)
        rate = self._settings.learning_rate * min(1, warm_up, decay)
        # The sequence loss needs a network that already roughly knows the phones.
        ready = self._round > 0 or self._start.model or not self._settings.realign_at
        if self._start.weights and not self._start.model:
            ready = step >= _NEW_HEAD * self._steps
        examples = self._sampler.examples(self.learner.batch_frames, rng)
        return self.learner.step(examples, rate, self._settings.sequence_weight if ready else 0.0)

    def _align(self, scorer: Scorer) -> None:
        """Load or make this round's labels, and all that follows from them."""
        with first_process_first():
            self.corpora = [self._labels(store, scorer) for store in self._stores]
        self.learner.statistics = {name: self._statistics(name) for name in self._topologies}
        self._sampler = Sampler(
            self.corpora,
            self._settings,
            self.learner.network.trunk.filters,
            self.learner.network.trunk.from_bands,
            self.learner.subsampling,
            np.random.default_rng(self._seed),
        )

    def _statistics(self, language: str) -> Statistics:
        alignments = (
            labels.states(number)
            for labels in self.corpora
            if labels.store.source.language == language
            for number in labels.kept
        )
        return estimate_statistics(self._topologies[language], alignments)

    def _labels(self, store: Store, scorer: Scorer) -> Labels:
        stem = self._folder / f"labels-{self._round}-{store.key}"
        by_model = self._first_labels.get(store.source.language)
        if by_model and self._round == 0:
            stem = by_model.with_name(f"{by_model.name}-{store.key}")
        with suppress(OSError, ValueError):
            return Labels(store, stem)
        name = Path(store.source.path).name
        scores = scorer(map(store.samples, store.clips), store.source.language)
        tracked = track(scores, f"Aligning {name}", len(store.clips))
        # The flat start's Gaussians are too rough to tell a wrong text from a hard recording.
        judges = self._round > 0 or by_model is not None
        labels = align_store(store, tracked, stem, drop_misfits=judges)
        report(f"  {len(labels.kept)} of {len(store.clips)} recordings fit their text")
        return labels

    def _first_scorer(self, clips: Iterable[Samples], language: str) -> Iterable[FrameScores]:
        if language not in self._first_scorers:
            stores = [store for store in self._stores if store.source.language == language]
            rng = np.random.default_rng(self._seed)
            self._first_scorers[language] = flat_start(
                stores, self._topologies[language], self.learner.subsampling, rng
            )
        return map(self._first_scorers[language], clips)

    def _align_first_with(self, model: AcousticModel, name: str, folder: Path) -> None:
        self._first_scorers[model.language] = model.score
        self._first_labels[model.language] = folder / "labels" / model_digest(name)[:12]

    def _fitting(self, name: str) -> AcousticModel:
        """The model of this name, if its alignments can be this run's labels."""
        model = load_model(name)
        if (own := self._topologies.get(model.language)) is None:
            raise InputError(f"is for {model.language!r}, a language with no [[data]]", name)
        given = model.topology.phones, model.topology.allophones, model.scorer.subsampling
        if given != (own.phones, own.allophones, self.learner.subsampling):
            raise InputError("cannot align for this network: it has other states or frames", name)
        return model

    def _initialise(self) -> None:
        network = self.learner.network
        if self._start.weights:
            language = self._start.model.language if self._start.model else None
            network.load(self._start.weights, language if language in self._topologies else None)
        elif isinstance(network.trunk, PerceptronTrunk):
            examples = self._sampler.examples(100_000, np.random.default_rng(self._seed))
            frames = torch.from_numpy(np.concatenate([example.features for example in examples]))
            network.trunk.input_mean[:] = frames.mean(dim=0)
            network.trunk.input_deviation[:] = frames.std(dim=0) + 1e-3

    def _checkpoint(self) -> None:
        self.cpu_seconds += (time.process_time() - self._cpu_at_checkpoint) * process_count()
        self._cpu_at_checkpoint = time.process_time()
        progress = (self._step * process_count(), self._round, self.cpu_seconds)
        if rank() == 0:
            with atomic_write(self._folder / "checkpoint.pt") as file:
                torch.save({**self.learner.state(), "progress": progress}, file)

    def _resume(self) -> bool:
        path = self._folder / "checkpoint.pt"
        if not path.exists():
            return False
        try:
            state = torch.load(path, weights_only=True)
            self.learner.restore(state)
            batches, self._round, self.cpu_seconds = state["progress"]
        except (RuntimeError, OSError, EOFError, KeyError, pickle.UnpicklingError) as error:
            raise InputError("the checkpoint is damaged: delete it to start again", path) from error
        self._step = batches // process_count()
        report(f"Resuming at step {self._step} of {self._steps}")
        return True

    def _summary(self, sums: Counter[str]) -> str:
        losses = (f"{name} {sums[name] / sums['frames']:.3f}" for name in ("cross-entropy", "MMI"))
        return f"Step {self._step} of {self._steps} saved; loss per frame: {', '.join(losses)}"
