"""The Viterbi recursion of the word spotter (Beutler and Pfister, sections 3.2 to 3.4).

The recursion runs state by state, last state first, over *profiles*: a profile holds for each
frame boundary of a window the best score of what follows it. Unlike the paper's equation 2, which
keeps the duration of the surviving path only, this is exact under any duration model.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid._kernel import kernel

FrameProfile = NDArray[np.float64]

# The role of a state in a chain.
INSIDE, PHONE_END, OPTIONAL = 0, 1, 2
# The columns of a match.
START, END, SCORE, BY_PHONE, BY_FRAME = range(5)


class Tables(NamedTuple):
    """`sums[s, t]` adds up the scores of state s before frame t.

    `lengths[s, d]` scores a visit of d + 1 frames; each frame past the last column adds `stay[s]`.
    """

    sums: NDArray[np.float64]
    lengths: NDArray[np.float64]
    stay: NDArray[np.float64]


class Chains(NamedTuple):
    """Chain c has the `states` and `roles` from `offsets[c]` up to `offsets[c + 1]`."""

    states: NDArray[np.int32]
    roles: NDArray[np.int8]
    offsets: NDArray[np.int32]


@kernel
def _prepend_state(
    tables: Tables, state: int, first: int, after: FrameProfile, before: FrameProfile
) -> None:
    """before[s] = max over e > s of (frames s to e in the state) + length(e − s) + after[e]."""
    size = len(after)
    sums = tables.sums[state, first : first + size]
    lengths, stay = tables.lengths[state], tables.stay[state]
    longest = len(lengths)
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
def _prepend_chain(
    tables: Tables, chains: Chains, chain: int, first: int, profiles: NDArray[np.float64]
) -> None:
    """Fill row i of `profiles` for the chain's states from i on. The row after them is given."""
    offset = chains.offsets[chain]
    for row in range(chains.offsets[chain + 1] - offset - 1, -1, -1):
        _prepend_state(tables, chains.states[offset + row], first, profiles[row + 1], profiles[row])
        if chains.roles[offset + row] == OPTIONAL:
            for frame in range(profiles.shape[1]):
                profiles[row, frame] = max(profiles[row, frame], profiles[row + 1, frame])


@kernel
def _workspace(chains: Chains, size: int) -> NDArray[np.float64]:
    longest = 0
    for chain in range(len(chains.offsets) - 1):
        longest = max(longest, chains.offsets[chain + 1] - chains.offsets[chain])
    return np.empty((longest + 1, size))


@kernel
def _leaving_frame(tables: Tables, state: int, first: int, start: int, after: FrameProfile) -> int:
    """Where the best path that enters the state at `start` leaves it."""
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
def best_matches(
    tables: Tables,
    chains: Chains,
    first: int,
    before: FrameProfile,
    after: FrameProfile,
    posterior_sums: NDArray[np.float64],
    state_phones: NDArray[np.int32],
) -> NDArray[np.float64]:
    """For each chain the s and e that maximise before[s] + score(s, e) + after[e], one a row.

    BY_PHONE is the mean over the phones of their mean log posterior, BY_FRAME the plain mean.
    """
    matches = np.full((len(chains.offsets) - 1, 5), -np.inf)
    profiles = _workspace(chains, len(after))
    for chain in range(len(matches)):
        offset = chains.offsets[chain]
        count = chains.offsets[chain + 1] - offset
        for frame in range(len(after)):
            profiles[count, frame] = after[frame]
        _prepend_chain(tables, chains, chain, first, profiles)
        start, best = 0, -np.inf
        for frame in range(len(after)):
            if before[frame] + profiles[0, frame] > best:
                start, best = frame, before[frame] + profiles[0, frame]
        if best == -np.inf:
            continue
        frame = phone_start = start
        by_phone = by_frame = 0.0
        phones = frames = 0
        for row in range(count):
            state, role = chains.states[offset + row], chains.roles[offset + row]
            if role != OPTIONAL or profiles[row, frame] > profiles[row + 1, frame]:
                frame = _leaving_frame(tables, state, first, frame, profiles[row + 1])
            if role == PHONE_END:
                sums = posterior_sums[state_phones[state]]
                posterior = sums[first + frame] - sums[first + phone_start]
                by_phone += posterior / (frame - phone_start)
                by_frame += posterior
                phones += 1
                frames += frame - phone_start
            if role != INSIDE:
                phone_start = frame
        matches[chain, START], matches[chain, END] = first + start, first + frame
        matches[chain, SCORE] = best
        matches[chain, BY_PHONE], matches[chain, BY_FRAME] = by_phone / phones, by_frame / frames
    return matches
