"""The Viterbi recursion of the word spotter (Beutler and Pfister, sections 3.2 to 3.4).

The recursion runs state by state, last state first, over *profiles*: a profile holds for each
frame boundary of a window the best score of what follows it. Unlike the paper's equation 2, which
keeps the duration of the surviving path only, this is exact under any duration model. The stack
decoder grows its hypotheses with the same recursion, which is Lee's equation 2.5.

In every kernel the window begins at the utterance's frame `first`, and a profile has the shape
(frames of the window + 1,). No kernel checks its bounds.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid._kernel import kernel
from hybrid.acoustic._durations import DurationForm
from hybrid.acoustic._scores import FrameScores
from hybrid.spotting._confidence import confidence
from hybrid.spotting._garbage import running_sums

FrameProfile = NDArray[np.float64]

# The role of a state in a chain: within a phone, the last of a phone, or an optional pause.
INSIDE, PHONE_END, OPTIONAL = 0, 1, 2
# The columns of a match.
START, END, SCORE, CONFIDENCE = range(4)


class Tables(NamedTuple):
    """What a visit to a state scores in one utterance.

    visit(q, s, e) = sums[q, e] − sums[q, s] + lengths[q, min(e − s, D) − 1]
                     + stay[q] · max(e − s − D, 0)
    """

    # (states, frames + 1): the state's scores, added up over the frames before each boundary.
    sums: NDArray[np.float64]
    # (states, D): the transition scores of a whole visit of 1 to D frames.
    lengths: NDArray[np.float64]
    # (states,): what each further frame adds to that.
    stay: NDArray[np.float64]

    @classmethod
    def of(cls, scores: FrameScores, durations: DurationForm) -> "Tables":
        stay, leave = (part.astype(np.float64) for part in scores.topology.transitions(durations))
        lengths = leave + np.cumsum(stay, axis=1) - stay
        return cls(running_sums(scores.likelihoods.T), lengths, stay[:, -1].copy())


class Chains(NamedTuple):
    """Chain c has the `states` and `roles` from `offsets[c]` up to `offsets[c + 1]`."""

    states: NDArray[np.int32]
    roles: NDArray[np.int8]
    offsets: NDArray[np.int32]


@kernel
def _prepend_state(
    tables: Tables, state: int, first: int, after: FrameProfile, before: FrameProfile
) -> None:
    """before[s] = max over e > s of visit(state, s, e) + after[e]."""
    size = len(after)
    sums = tables.sums[state, first : first + size]
    lengths, stay = tables.lengths[state], tables.stay[state]
    longest = len(lengths)
    # Visits of D frames or more differ by a constant for each frame, so one running best serves.
    tail = -np.inf
    for start in range(size - 1, -1, -1):
        if start + longest < size:
            tail = max(tail + stay, after[start + longest] + sums[start + longest])
        before[start] = tail + lengths[longest - 1]
    for length in range(1, min(longest, size)):
        score, later, later_sums = lengths[length - 1], after[length:], sums[length:]
        for start in range(size - length):
            through = later[start] + later_sums[start] + score
            before[start] = through if through > before[start] else before[start]
    for start in range(size):
        before[start] -= sums[start]


@kernel
def prepend_chain(
    tables: Tables,
    chains: Chains,
    chain: int,
    first: int,
    after: FrameProfile,
    profiles: NDArray[np.float64],
) -> None:
    """Fill row i of `profiles`, a `workspace`, for the chain's states from i on and `after`."""
    offset = chains.offsets[chain]
    count = chains.offsets[chain + 1] - offset
    for frame in range(len(after)):
        profiles[count, frame] = after[frame]
    for row in range(count - 1, -1, -1):
        _prepend_state(tables, chains.states[offset + row], first, profiles[row + 1], profiles[row])
        if chains.roles[offset + row] == OPTIONAL:
            for frame in range(len(after)):
                profiles[row, frame] = max(profiles[row, frame], profiles[row + 1, frame])


@kernel
def workspace(chains: Chains, size: int) -> NDArray[np.float64]:
    """Room for a profile of `size` boundaries before each state of any chain, and one after."""
    longest = 0
    for chain in range(len(chains.offsets) - 1):
        longest = max(longest, chains.offsets[chain + 1] - chains.offsets[chain])
    return np.empty((longest + 1, size))


@kernel
def prepend_best(tables: Tables, chains: Chains, first: int, after: FrameProfile) -> FrameProfile:
    """before[s] = max over the chains and e of score(chain, s, e) + after[e]."""
    before, profiles = np.full(len(after), -np.inf), workspace(chains, len(after))
    for chain in range(len(chains.offsets) - 1):
        prepend_chain(tables, chains, chain, first, after, profiles)
        for frame in range(len(after)):
            before[frame] = max(before[frame], profiles[0, frame])
    return before


@kernel
def _leaving_frame(tables: Tables, state: int, first: int, start: int, after: FrameProfile) -> int:
    """The e that maximises visit(state, start, e) + after[e]."""
    longest = tables.lengths.shape[1]
    best, best_end = -np.inf, start
    for end in range(start + 1, len(after)):
        score = after[end] + tables.sums[state, first + end]
        score += tables.lengths[state, min(end - start, longest) - 1]
        score += tables.stay[state] * max(end - start - longest, 0)
        if score > best:
            best, best_end = score, end
    return best_end


@kernel
def phone_spans(
    tables: Tables,
    chains: Chains,
    chain: int,
    first: int,
    start: int,
    profiles: NDArray[np.float64],
    state_phones: NDArray[np.int32],
) -> NDArray[np.int64]:
    """The best path from `start` through the `profiles` that `prepend_chain` has filled.

    Shape (phones, 3): each phone with its start and end in the utterance. Pauses are left out.
    """
    offset = chains.offsets[chain]
    spans = np.empty((chains.offsets[chain + 1] - offset, 3), np.int64)
    frame = phone_start = start
    phones = 0
    for row in range(len(spans)):
        state, role = chains.states[offset + row], chains.roles[offset + row]
        if role != OPTIONAL or profiles[row, frame] > profiles[row + 1, frame]:
            frame = _leaving_frame(tables, state, first, frame, profiles[row + 1])
        if role == PHONE_END:
            spans[phones, 0] = state_phones[state]
            spans[phones, 1], spans[phones, 2] = first + phone_start, first + frame
            phones += 1
        if role != INSIDE:
            phone_start = frame
    return spans[:phones]


@kernel
def best_matches(
    tables: Tables,
    chains: Chains,
    first: int,
    before: FrameProfile,
    after: FrameProfile,
    posterior_sums: NDArray[np.float64],
    state_phones: NDArray[np.int32],
) -> NDArray[np.float64]:
    """For each chain the s and e that maximise before[s] + score(chain, s, e) + after[e].

    Shape (chains, 4): START, END, that SCORE and the CONFIDENCE; -inf where a chain does not fit.
    `posterior_sums` has the shape (phones, frames + 1), and `state_phones` has each state's phone.
    """
    matches = np.full((len(chains.offsets) - 1, 4), -np.inf)
    profiles = workspace(chains, len(after))
    for chain in range(len(matches)):
        prepend_chain(tables, chains, chain, first, after, profiles)
        start, best = 0, -np.inf
        for frame in range(len(after)):
            if before[frame] + profiles[0, frame] > best:
                start, best = frame, before[frame] + profiles[0, frame]
        if best > -np.inf:
            spans = phone_spans(tables, chains, chain, first, start, profiles, state_phones)
            matches[chain, START], matches[chain, END] = first + start, spans[-1, 2]
            matches[chain, SCORE] = best
            matches[chain, CONFIDENCE] = confidence(posterior_sums, spans)
    return matches
