"""Speech that the grammar does not name: passed over between words, or taken by a wildcard.

Both are a filler that scores as a free loop of phones, less a cost. Passing over needs no rule and
no arc: the filler is a second way to score a pause. The wildcard is a word with a phone of its own.
"""

from collections.abc import Iterator

import numpy as np

from hybrid.acoustic._durations import Durations
from hybrid.acoustic._phones import SILENCE, Pronunciation
from hybrid.acoustic._scores import FrameScores, Topology
from hybrid.language.grammar._rules import WILDCARD
from hybrid.search._decoding import Stretch
from hybrid.spotting._alignment import Alignment
from hybrid.spotting._filler import loop_scores

WILDCARD_PHONES: Pronunciation = (WILDCARD,)

# Long stays are cheap and leaving is dear, so a wildcard does not take a mere sound or two.
_WILDCARD_STATES = 2
_WILDCARD_STATE_FRAMES = 16.0
# Less speech than this in a pause is the blurred edge of a word, not something said.
_SHORTEST_SKIP_SECONDS = 0.08


def with_wildcard(topology: Topology) -> Topology:
    """The topology with one more phone and state, which other phones take for an unknown one."""
    old, contexts = topology.durations, topology.contexts
    frames = np.float32(_WILDCARD_STATE_FRAMES)
    # Mean m and variance m(m − 1) are those of a geometric duration.
    variance = np.append(old.variance, frames * (frames - 1))
    durations = Durations(np.append(old.mean, frames), variance, old.weight)
    if contexts is not None:
        contexts = np.pad(contexts, ((0, 1), (0, 1), (0, 1)), mode="edge")
        contexts[:, -1, :] = len(topology.allophones)
    allophones = (*topology.allophones, (topology.state_count,) * _WILDCARD_STATES)
    return Topology((*topology.phones, WILDCARD), allophones, durations, contexts)


def with_fillers(
    scores: FrameScores, topology: Topology, skip_cost: float, wildcard_cost: float
) -> FrameScores:
    """The scores for `topology`, which may have the wildcard. Costs are nats a second."""
    if skip_cost == np.inf and topology is scores.topology:
        return scores
    best = loop_scores(scores)[:, None]
    likelihoods, posteriors = scores.likelihoods.copy(), scores.posteriors
    silent = _silent_states(scores.topology)
    likelihoods[:, silent] = np.maximum(
        likelihoods[:, silent], best - skip_cost * scores.frame_seconds
    )
    if topology.state_count > scores.topology.state_count:
        likelihoods = np.hstack([likelihoods, best - wildcard_cost * scores.frame_seconds])
        posteriors = np.hstack([posteriors, np.zeros_like(best)])
    return FrameScores(likelihoods, posteriors, topology, scores.frame_seconds)


def skipped_stretches(
    alignment: Alignment, scores: FrameScores, filled: FrameScores
) -> Iterator[Stretch]:
    """In each pause of an alignment with the `filled` scores, the part that was speech."""
    silent = _silent_states(scores.topology)
    speech = filled.likelihoods[:, silent].min(axis=1) > scores.likelihoods[:, silent].max(axis=1)
    for _, start, end, word in alignment.phones:
        frames = start + np.flatnonzero(speech[start:end])
        if word is None and len(frames) >= scores.frames(_SHORTEST_SKIP_SECONDS):
            yield Stretch(int(frames[0]), int(frames[-1]) + 1)


def _silent_states(topology: Topology) -> np.ndarray:
    return np.flatnonzero(topology.state_phones == topology.phone_index[SILENCE])
