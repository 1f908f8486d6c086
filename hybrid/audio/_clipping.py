"""Gives a recording that was too loud its peaks back."""

import numpy as np
from numpy.typing import NDArray

# The largest µ-law and 8-bit samples lie a little below full scale.
_LOWEST_CEILING = 0.98
# The slopes beside a longer plateau say nothing more about its height.
_LONGEST_RISE_SECONDS = 0.001
# Half a period of the lowest voice is shorter. The limit bounds how long a stream is held back.
_LONGEST_PLATEAU_SECONDS = 0.02
# A slope is taken from this many samples on either side of a plateau.
_SLOPE = 2


def declipped(samples: NDArray[np.float32], rate: float) -> NDArray[np.float32]:
    """One channel, each plateau at full scale replaced by a cubic that joins its two slopes.

    For a plateau between the samples a and b, at the part p of the way and with q = 1 - p:

        cubic(p) = (1 + 2p) q² x[a] + (1 + 2q) p² x[b] + reach p q (q rising - p falling)

    `rising` and `falling` are the slopes into a and out of b, and `reach` is b - a, up to a limit.
    """
    before, after = _plateaus(samples, rate)
    if not len(before):
        return samples
    counts = after - before - 1
    steps = 1 + np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
    before, after = np.repeat(before, counts), np.repeat(after, counts)

    part = steps / (after - before)
    rest = 1 - part
    rising, falling = samples[before] - samples[before - 1], samples[after + 1] - samples[after]
    reach = np.minimum(after - before, _LONGEST_RISE_SECONDS * rate)
    cubic = (1 + 2 * part) * rest**2 * samples[before] + (1 + 2 * rest) * part**2 * samples[after]
    cubic += reach * part * rest * (rest * rising - part * falling)
    mended, clipped = samples.copy(), before + steps
    mended[clipped] *= np.maximum(1, cubic / samples[clipped])
    return mended


def _plateaus(samples: NDArray[np.float32], rate: float) -> tuple[NDArray[np.intp], ...]:
    """The last sample before each flat peak at full scale, and the first one after it."""
    repeats = _at_full_scale(samples[1:]) & (samples[1:] == samples[:-1])
    if not repeats.any():
        return np.zeros(0, np.intp), np.zeros(0, np.intp)
    edges = np.flatnonzero(np.diff(repeats, prepend=False, append=False))
    before, after = edges[::2] - 1, edges[1::2] + 1
    short = after - before - 1 <= _LONGEST_PLATEAU_SECONDS * rate
    whole = short & (before > 0) & (after < len(samples) - 1)
    before, after = before[whole], after[whole]
    height = samples[before + 1]
    peak = (samples[before] / height < 1) & (samples[after] / height < 1)
    return before[peak], after[peak]


def _at_full_scale(samples: NDArray[np.float32]) -> NDArray[np.bool_]:
    size = np.abs(samples)
    return (size >= _LOWEST_CEILING) & (size <= 1)


class Declipper:
    """`declipped` for a stream of shape (frames, channels), however that is cut into pieces."""

    def __init__(self, rate: float, channels: int) -> None:
        self._rate = rate
        self._reach = int(_LONGEST_PLATEAU_SECONDS * rate) + _SLOPE
        # The latest frames as they came. The first `_given` of them have been handed on.
        self._recent = np.zeros((0, channels), np.float32)
        self._given = 0

    def feed(self, frames: NDArray[np.float32], *, last: bool = False) -> NDArray[np.float32]:
        """The frames that nothing to come can change. Only an open plateau holds any back."""
        joined = np.concatenate([self._recent, frames])
        if not _at_full_scale(joined).any():
            settled, self._recent = joined[self._given :], joined[-self._reach :]
            self._given = len(self._recent)
            return settled
        is_open = not last and _at_full_scale(joined[-_SLOPE:]).any()
        end = max(self._given, len(joined) - self._reach) if is_open else len(joined)
        mended = np.column_stack([declipped(channel, self._rate) for channel in joined.T])
        settled, forgotten = mended[self._given : end], max(0, end - self._reach)
        self._recent, self._given = joined[forgotten:], end - forgotten
        return settled
