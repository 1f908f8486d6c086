"""A recording as the page gets it and sends it back: its samples, and a picture of them."""

import base64
from typing import Any

import numpy as np

from hybrid._errors import HybridError
from hybrid.audio._features import power_spectrum
from hybrid.audio._reading import SAMPLE_RATE, Samples

_MOST_COLUMNS = 1600
_SHORTEST_HOP = 48
_SHOWN_DECIBELS = 62
_QUIETEST_PEAK = -60


def describe_sound(samples: Samples) -> dict[str, Any]:
    """The samples are 32-bit floats. The spectrogram is bytes, by rows from the top, 255 loud."""
    hop = min(max(_SHORTEST_HOP, len(samples) // _MOST_COLUMNS), 400)
    power = power_spectrum(samples, hop=hop).T
    # Speech falls by about 6 dB an octave, which would leave the upper half of the picture empty.
    tilt = 0.05 + np.linspace(0, 1, len(power))[:, None] ** 2 * 8
    decibels = 10 * np.log10(power * tilt + 1e-14)
    shades = 1 + (decibels - max(decibels.max(), _QUIETEST_PEAK)) / _SHOWN_DECIBELS
    picture = (255 * np.clip(shades[::-1], 0, 1)).astype(np.uint8)
    return {
        "rate": SAMPLE_RATE,
        "seconds": len(samples) / SAMPLE_RATE,
        "samples": base64.b64encode(samples.astype("<f4").tobytes()).decode(),
        "columns": picture.shape[1],
        "spectrogram": base64.b64encode(picture.tobytes()).decode(),
    }


def samples_from(encoded: str) -> Samples:
    try:
        samples = np.frombuffer(base64.b64decode(encoded, validate=True), "<f4")
    except ValueError:
        raise HybridError("the samples are not 32-bit floats in base 64") from None
    if not len(samples) or not np.isfinite(samples).all():
        raise HybridError("the recording has no samples, or some that are not numbers")
    return samples.astype(np.float32)
