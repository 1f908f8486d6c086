"""The inner loops that fit spotted words together.

A spotted word p may start at the frames `starts[p] + i` and end at `ends[p] + j`, for i and j below
one width. Scores are relative to silence, so a pause scores the constant `pause` however long it
is: gap(e, s) is 0 if e = s, `pause` if e < s, and -inf if e > s.
"""

import numpy as np
from numpy.typing import NDArray

from hybrid._kernel import kernel


@kernel
def best_before(
    starts: NDArray[np.int64],
    ends: NDArray[np.int64],
    scores: NDArray[np.float64],
    frames: int,
    pause: float,
) -> NDArray[np.float64]:
    """α, of the shape (frames + 1,): the best score of any words and pauses up to each boundary.

    α(s)     = max over e of ended(e) + gap(e, s), with ended(0) = 0
    ended(e) = max over p and s of α(s) + scores[p, s − starts[p], e − ends[p]]
    """
    width = scores.shape[1]
    alpha, ended = np.empty(frames + 1), np.full(frames + 1, -np.inf)
    ended[0], earlier = 0.0, -np.inf
    for frame in range(frames + 1):
        alpha[frame] = max(ended[frame], earlier + pause)
        earlier = max(earlier, ended[frame])
        for word in range(len(starts)):
            if 0 <= frame - starts[word] < width:
                for j in range(width):
                    score = alpha[frame] + scores[word, frame - starts[word], j]
                    ended[ends[word] + j] = max(ended[ends[word] + j], score)
    return alpha


@kernel
def best_junctions(
    ends: NDArray[np.int64],
    leading: NDArray[np.float64],
    starts: NDArray[np.int64],
    trailing: NDArray[np.float64],
    pause: float,
    floor: float,
) -> list[tuple[float, int, int, int, int]]:
    """For each p and q, the e and s that maximise leading[p, e] + gap(e, s) + trailing[q, s].

    `leading` has the shape (first words, width): the best score up to each end of p, p included.
    `trailing` has the shape (second words, width): the best score from each start of q onwards.
    Each pair above `floor` gives (score, p, q, e, s).
    """
    found = []
    width = leading.shape[1]
    most = np.empty(len(starts))
    for second in range(len(starts)):
        most[second] = max(trailing[second])
    for first in range(len(ends)):
        needed = floor - max(leading[first])
        for second in range(len(starts)):
            if most[second] <= needed or ends[first] >= starts[second] + width:
                continue
            best, best_end, best_start = floor, -1, -1
            for j in range(width):
                end = ends[first] + j
                for i in range(max(end - starts[second], 0), width):
                    start = starts[second] + i
                    score = leading[first, j] + trailing[second, i] + (pause if end < start else 0)
                    if score > best:
                        best, best_end, best_start = score, end, start
            if best > floor:
                found.append((best, first, second, best_end, best_start))
    return found
