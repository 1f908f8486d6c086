"""Gives a recording that was too loud its peaks back."""

import numpy as np
from numpy.typing import NDArray

# The largest µ-law and 8-bit samples lie a little below full scale.
_LOWEST_CEILING = 0.98
# The slopes beside a longer plateau say nothing more about its height.
_LONGEST_RISE_SECONDS = 0.001


def declipped(samples: NDArray[np.float32], rate: float) -> NDArray[np.float32]:
    """One channel, each plateau at full scale replaced by a cubic that joins its two slopes."""
    ceilings = [c for c in (samples.min(), samples.max()) if _LOWEST_CEILING <= abs(c) <= 1]
    if not ceilings:
        return samples
    edges = np.flatnonzero(np.diff(np.isin(samples, ceilings), prepend=False, append=False))
    # The last sample before each plateau, and the first one after it.
    before, after = edges[::2] - 1, edges[1::2]
    inside = (after - before > 2) & (before > 0) & (after < len(samples) - 1)
    before, after = before[inside], after[inside]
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
