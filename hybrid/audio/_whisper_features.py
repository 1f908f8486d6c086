"""The input of Whisper's encoder: 80 log-mel bands on Slaney's scale, 100 frames a second.

Whisper takes the recording's gain as it comes. Here the level is set from the loud frames, so that
the features do not depend on the gain.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from hybrid.audio._features import BIN_HZ, Features, level, power_spectrum
from hybrid.audio._reading import SAMPLE_RATE, Samples

BANDS = 80

# In powers of ten: where Whisper finds the loud bands of speech that was recorded well, and how
# far below them it still looks.
_USUAL_LEVEL = 1.0
_RANGE = 7.5
# Slaney's scale is linear up to here, in steps of 200/3 Hz, and logarithmic above.
_KNEE_HZ, _KNEE_MEL = 1000.0, 15.0
_LOG_STEP = np.log(6.4) / 27


def whisper_features(samples: Samples) -> Features:
    """Shape (frames, BANDS)."""
    return whisper_log(power_spectrum(samples) @ _plain_filters())


def slaney_filters(bin_hz: NDArray[np.floating] = BIN_HZ) -> NDArray[np.float32]:
    """Triangular filters of equal area, shape (257, BANDS). Other `bin_hz` warp the axis."""
    top = _KNEE_MEL + np.log(SAMPLE_RATE / 2 / _KNEE_HZ) / _LOG_STEP
    mels = np.linspace(0, top, BANDS + 2)
    edges = _KNEE_HZ * np.where(
        mels < _KNEE_MEL, mels / _KNEE_MEL, np.exp((mels - _KNEE_MEL) * _LOG_STEP)
    )
    low, centre, high = edges[:-2], edges[1:-1], edges[2:]
    rising = (bin_hz[:, None] - low) / (centre - low)
    falling = (high - bin_hz[:, None]) / (high - centre)
    return (np.maximum(0, np.minimum(rising, falling)) * 2 / (high - low)).astype(np.float32)


def whisper_log(bands: Features) -> Features:
    """Mel energies on Whisper's scale, (log10 + 4) / 4, with a floor under the level."""
    relative = np.maximum(bands / level(bands.max(axis=1)), np.float32(10**-_RANGE))
    return (np.log10(relative) + np.float32(_USUAL_LEVEL + 4)) / 4


@cache
def _plain_filters() -> NDArray[np.float32]:
    return slaney_filters()
