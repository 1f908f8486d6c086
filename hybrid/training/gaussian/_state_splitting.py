"""An HMnet grown by successive state splitting (Singer and Takami, section 2.1).

Each phone starts as one state. A contextual split divides a state's left or right neighbours into
any two classes, and a temporal split makes two states in a row. Splits are chosen by their gain in
likelihood, on the frames that the state has.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from hybrid.acoustic.gaussian._mixtures import linear_forms
from hybrid.training.gaussian._state_network import (
    LEAST_FRAMES_A_STATE,
    LEFT,
    RIGHT,
    Mask,
    Moments,
    Split,
    SplitState,
    StateNetwork,
    Tokens,
)

LONGEST_PATH = 4

_ITERATIONS = 4
# A path has no skips, so it may be too long for only a few of the phones that pass through it.
_MOST_TOO_SHORT = 0.1


def split_successively(tokens: Tokens, size: int) -> StateNetwork:
    monophones = [tokens.monophone_states(phone) for phone in range(len(tokens.phones))]
    by_phone = [
        chain if phone == tokens.silence else [_merged(chain)]
        for phone, chain in enumerate(monophones)
    ]
    network = StateNetwork(tokens, by_phone)
    # A left neighbour is heard by its end, and a right one by its beginning.
    distances = [_distances(tokens, [chain[edge] for chain in monophones]) for edge in (-1, 0)]

    def propose(state: SplitState) -> Iterator[Split]:
        sums = tokens.moments_by_neighbour(state)
        classes = [_two_classes(tokens, sums[side], distances[side]) for side in (LEFT, RIGHT)]
        splits = tokens.best_contextual_split(state, sums, classes), _temporal_split(tokens, state)
        yield from filter(None, splits)

    network.grow(size, propose, lambda split: not split.in_time or _has_room(network, split))
    return network


def _merged(chain: list[SplitState]) -> SplitState:
    return replace(chain[0], places=np.sort(np.concatenate([state.places for state in chain])))


def _distances(tokens: Tokens, states: list[SplitState]) -> NDArray[np.float64]:
    sums = np.array([tokens.moments_by_neighbour(state)[LEFT].sum(axis=0) for state in states])
    means = tokens.gaussians(sums)[0]
    return (np.square(means[:, None] - means) / tokens.frames.variance).sum(axis=-1)


def _two_classes(tokens: Tokens, sums: Moments, distances: NDArray[np.float64]) -> Mask:
    """Classes of neighbours, one a row, each found by two-means clustering from another start.

    A neighbour that the state has never had joins the one that sounds most like it.
    """
    heard = np.flatnonzero(sums[:, -1])
    if len(heard) < 2:
        return np.zeros((0, len(sums)), bool)
    sums, whole = sums[heard], sums.sum(axis=0)
    mean, variance = tokens.gaussians(whole)
    deviations = (tokens.gaussians(sums)[0] - mean) / np.sqrt(variance)
    axes = np.linalg.svd(deviations * np.sqrt(sums[:, -1:]), full_matrices=False).Vh[:2]
    classes = np.vstack([axes @ deviations.T > 0, np.eye(len(heard), dtype=bool)])
    for _ in range(_ITERATIONS):
        inside = classes @ sums
        forms = linear_forms(*tokens.gaussians(np.stack([inside, whole - inside])))
        classes = (forms[0] - forms[1]) @ sums.T > 0
    return classes[:, distances[:, heard].argmin(axis=1)]


def _temporal_split(tokens: Tokens, state: SplitState) -> Split | None:
    """Cut each visit in two: first in the middle, then where the two Gaussians fit best."""
    if len(state.places) < 2 * LEAST_FRAMES_A_STATE:
        return None
    rows = tokens.rows(state.places)
    starts = np.flatnonzero(np.diff(tokens.of_frame[state.places], prepend=-1))
    lengths = np.diff(starts, append=len(rows))
    visit = np.repeat(np.arange(len(starts)), lengths)
    age = np.arange(len(rows)) - starts[visit]
    # A visit of one frame cannot be cut, and stays with the first state.
    final = (age == lengths[visit] - 1) & (age > 0)
    early = 2 * age < lengths[visit]
    for _ in range(_ITERATIONS):
        forms = linear_forms(*tokens.gaussians(_halves(rows, early)))
        cuts = np.where(final, -np.inf, np.cumsum(rows @ (forms[0] - forms[1]), dtype=np.float64))
        best = cuts == np.maximum.reduceat(cuts, starts)[visit]
        early = age <= np.maximum.reduceat(np.where(best, age, 0), starts)[visit]
    halves = _halves(rows, early)
    if halves[:, -1].min() < LEAST_FRAMES_A_STATE:
        return None
    apart = sum(tokens.likelihood(half) + _transitions(half[-1], len(starts)) for half in halves)
    gain = apart - tokens.likelihood(halves.sum(axis=0)) - _transitions(len(rows), len(starts))
    first, second = (replace(state, places=state.places[part]) for part in (early, ~early))
    return Split(float(gain), first, second, in_time=True) if gain > 0 else None


def _halves(rows: NDArray[np.float32], early: Mask) -> Moments:
    return (np.stack([early, ~early]) @ rows).astype(np.float64)


def _transitions(frames: float, visits: int) -> float:
    """The log likelihood of staying in and leaving a state."""
    leave = min(visits / frames, 0.999)
    return float(frames * (leave * np.log(leave) + (1 - leave) * np.log1p(-leave)))


def _has_room(network: StateNetwork, split: Split) -> bool:
    tokens, state = network.tokens, split.first
    lengths = network.paths(state.phone).sum(axis=-1) + 1
    if lengths[np.ix_(*state.accepts)].max() > LONGEST_PATH:
        return False
    passing = np.unique(tokens.of_frame[state.places])
    needed = lengths[tuple(tokens.neighbours[:, passing])]
    return bool(np.mean(tokens.lengths[passing] < needed) <= _MOST_TOO_SHORT)
