"""A filler model for any speech: a free loop of phones.

Where a model is unsure, as in noise, the best state of each frame lies far above any path that
speech could take. A loop of whole phones loses there as the right words do.
"""

from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from hybrid._kernel import kernel
from hybrid.acoustic._scores import FrameScores

_PHONE_COST = 2.0
# The search and the judge both ask for the loop of an utterance.
_KNOWN: WeakKeyDictionary[FrameScores, NDArray[np.float32]] = WeakKeyDictionary()


def loop_scores(scores: FrameScores) -> NDArray[np.float32]:
    """What each frame adds to the best path through the loop."""
    if scores not in _KNOWN:
        _KNOWN[scores] = _loop_scores(scores)
    return _KNOWN[scores]


def _loop_scores(scores: FrameScores) -> NDArray[np.float32]:
    topology = scores.topology
    chains = [topology.states(None, phone, None) for phone in topology.phones]
    states = np.concatenate(chains)
    stay, leave = (part[states, 0] for part in topology.transitions("none"))
    likelihoods = np.ascontiguousarray(scores.likelihoods[:, states], np.float32)
    return _gains(likelihoods, stay, leave, np.cumsum([0, *map(len, chains)]))


@kernel
def _gains(
    likelihoods: NDArray[np.float32],
    stay: NDArray[np.float32],
    leave: NDArray[np.float32],
    offsets: NDArray[np.int64],
) -> NDArray[np.float32]:
    """Viterbi through the loop. The gain of frame t is max δ(t, ·) − max δ(t − 1, ·), where

    δ(t, q) = likelihoods[t, q] + max(δ(t − 1, q) + stay[q], δ(t − 1, q − 1) + leave[q − 1]),

    and a phone's first state follows the best last state of any phone, less `_PHONE_COST`.
    `likelihoods` has the shape (frames, states), `stay` and `leave` the shape (states,). Phone p
    has the states from `offsets[p]` up to `offsets[p + 1]`. The result has the shape (frames,).
    """
    gains = np.empty(len(likelihoods), np.float32)
    paths = np.full(len(stay), -np.inf)
    between = 0.0
    for frame in range(len(likelihoods)):
        best = ended = -np.inf
        for phone in range(len(offsets) - 1):
            entering = between
            for state in range(offsets[phone], offsets[phone + 1]):
                score = max(entering, paths[state] + stay[state]) + likelihoods[frame, state]
                entering, paths[state] = paths[state] + leave[state], score
                best = max(best, score)
            last = offsets[phone + 1] - 1
            ended = max(ended, paths[last] + leave[last])
        for state in range(len(paths)):
            paths[state] -= best
        gains[frame], between = best, ended - best - _PHONE_COST
    return gains
