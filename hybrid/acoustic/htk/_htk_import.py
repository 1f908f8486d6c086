"""An acoustic model from HTK's hmmdefs and hmmlist."""

import logging
import os
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from hybrid._errors import InputError
from hybrid._files import StrPath
from hybrid.acoustic._durations import Durations
from hybrid.acoustic._model import AcousticModel
from hybrid.acoustic._phones import PHONE_SETS
from hybrid.acoustic._scores import Topology
from hybrid.acoustic.gaussian._gaussians import (
    DEFAULT_SCALE,
    DURATION_WEIGHT,
    Gaussians,
    named_features,
)
from hybrid.acoustic.gaussian._mixtures import Mixtures
from hybrid.acoustic.htk._htk_names import context_table, phone_names, read_hmmlist
from hybrid.acoustic.htk._htk_scanner import MOST_NUMBERS
from hybrid.acoustic.htk._htk_syntax import Hmm, Mixture, read_definitions

_MOST_STATES = 20_000


def import_htk(
    hmmdefs: StrPath,
    language: str,
    *,
    hmmlist: StrPath | None = None,
    phone_map: StrPath | None = None,
) -> AcousticModel:
    definitions = read_definitions(hmmdefs)
    try:
        named_features(np.zeros(1, np.float32), definitions.feature_kind, definitions.dimensions)
    except ValueError as error:
        raise InputError(str(error), hmmdefs) from error
    numbers = {name: number for number, name in enumerate(definitions.hmms)}
    if hmmlist is not None:
        listed = read_hmmlist(hmmlist, numbers)
        numbers |= {logical: numbers[physical] for logical, physical in listed.items()}
    table = context_table(phone_names(language, numbers, hmmdefs, phone_map), numbers)
    topology, states = _topology(PHONE_SETS[language], table, list(definitions.hmms.values()))
    mixtures = _mixtures(states, definitions.dimensions, hmmdefs)
    # The file has no priors. Each phone gets the same, shared among its states.
    priors = 1 / np.bincount(topology.state_phones)[topology.state_phones] / len(topology.phones)
    scorer = Gaussians(mixtures, np.log(priors, dtype=np.float32), definitions.feature_kind)
    card = {"imported_from": os.path.basename(hmmdefs)}
    return AcousticModel(language, topology, scorer, DEFAULT_SCALE, card=card)


def _topology(
    phones: tuple[str, ...], table: NDArray[np.int32], hmms: Sequence[Hmm]
) -> tuple[Topology, list[Mixture]]:
    """A state of ours has one phone and one place in a chain, so some of HTK's become several."""
    contexts = np.zeros_like(table)
    numbers: dict[tuple[int, int, Mixture], int] = {}
    allophones: list[tuple[int, ...]] = []
    stays, skipping = defaultdict(list), 0
    for phone in range(len(phones)):
        used, places = np.unique(table[:, phone], return_inverse=True)
        contexts[:, phone] = len(allophones) + places.reshape(len(table), -1)
        for states, transitions in (hmms[number] for number in used):
            keys = [(phone, states[:place].count(s), s) for place, s in enumerate(states)]
            allophones.append(tuple(numbers.setdefault(key, len(numbers)) for key in keys))
            for state, stay in zip(allophones[-1], transitions.diagonal()[1:-1], strict=True):
                stays[state].append(stay)
            skipping += bool(np.triu(transitions, 2).any() or np.tril(transitions, -1).any())
    if skipping:
        logging.getLogger("hybrid").warning(
            "%d HMMs have arcs that skip a state or lead back: these arcs are left out", skipping
        )
    mean = 1 / (1 - np.minimum([np.mean(stays[state]) for state in range(len(numbers))], 0.99))
    # The variance of a geometric duration, with that of rounding it to frames.
    variance = mean * (mean - 1) + 1 / 12
    durations = Durations(mean.astype(np.float32), variance.astype(np.float32), DURATION_WEIGHT)
    in_context = len(allophones) > len(phones)
    topology = Topology(phones, tuple(allophones), durations, contexts if in_context else None)
    return topology, [mixture for *_, mixture in numbers]


def _mixtures(states: Sequence[Mixture], dimensions: int, source: StrPath) -> Mixtures:
    if len(states) > _MOST_STATES:
        raise InputError(f"has more states than the limit of {_MOST_STATES}", source)
    books = {gaussians: n for n, gaussians in enumerate(dict.fromkeys(s.gaussians for s in states))}
    size = max(map(len, books))
    if size * (2 * len(books) * dimensions + len(states)) > MOST_NUMBERS:
        raise InputError(f"the model is larger than the limit of {MOST_NUMBERS} numbers", source)
    means = np.zeros((len(books), size, dimensions), np.float32)
    variances = np.ones_like(means)
    for book, gaussians in enumerate(books):
        for place, gaussian in enumerate(gaussians):
            if gaussian is not None:
                means[book, place], variances[book, place] = gaussian.mean, gaussian.variance
    weights = np.zeros((len(states), size), np.float32)
    for row, state in zip(weights, states, strict=True):
        row[: len(state.weights)] = state.weights
    codebooks = np.array([books[state.gaussians] for state in states], np.int32)
    return Mixtures(means, variances, codebooks, weights)
