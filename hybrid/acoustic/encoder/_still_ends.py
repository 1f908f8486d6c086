"""Finds the stretches before and after an utterance that are too still to be worth encoding."""

import numpy as np

from hybrid.audio._reading import Samples

# A still frame is at least 40 dB under the loud ones. It is also within 20 dB of the background,
# since speech may be that much softer than a bang in the same recording.
_UNDER_LOUD = 1e-4
_ABOVE_BACKGROUND = 100.0
_LOUD_FRAMES = 10
_BACKGROUND_QUANTILE = 0.15
# The network still hears these frames, 0.4 s, on each side of whatever is not still.
_KEPT_FRAMES = 20


def still_ends(samples: Samples, frame_samples: int) -> tuple[int, int]:
    """The number of frames to leave out at the start and at the end."""
    count = -(-len(samples) // frame_samples)
    if count <= 2 * _KEPT_FRAMES:
        return 0, 0
    frames = np.pad(samples, (0, count * frame_samples - len(samples))).reshape(count, -1)
    # Differences leave out hum and offsets, and keep soft fricatives.
    changes = np.diff(frames)
    energy = np.einsum("ij,ij->i", changes, changes)
    if not energy.any():
        return 0, 0
    loud = np.partition(energy, -_LOUD_FRAMES)[-_LOUD_FRAMES]
    background = np.quantile(energy[energy > 0], _BACKGROUND_QUANTILE)
    sounding = np.flatnonzero(energy > min(loud * _UNDER_LOUD, background * _ABOVE_BACKGROUND))
    first, last = int(sounding[0]), int(sounding[-1])
    return max(0, first - _KEPT_FRAMES), max(0, count - 1 - last - _KEPT_FRAMES)
