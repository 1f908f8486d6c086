"""Takes a room's late echoes out of a recording, by weighted prediction error (WPE).

In each frequency bin, whatever a linear filter can predict from well before is echo, since speech
itself changes faster. The filter is fitted by least squares, each frame weighted by the inverse of
the dry speech's power, which the round before has estimated.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from hybrid.audio._reading import Samples

Spectrum = NDArray[np.complex64]

_WINDOW, _OVERLAP = 1024, 4
_HOP = _WINDOW // _OVERLAP
_TAPER = np.hanning(_WINDOW + 1)[:-1].astype(np.float32)
# The filter sees the frames from 32 to 400 ms back.
_DELAY, _TAPS = 2, 24
_ROUNDS = 6
# With fewer frames than this, a second, so many taps would predict the speech itself.
_FEWEST_FRAMES = 64
# Below 2 kHz, one round takes at least this share of the energy out of speech in a live room.
_PROBED_BINS, _LEAST_ECHO = 128, 0.12
_BINS_AT_ONCE = 32
_FLOOR = 1e-4


def without_echoes(samples: Samples) -> Samples | None:
    """The dry recording, or None if there is too little echo to be worth the time."""
    if len(samples) < _FEWEST_FRAMES * _HOP or not samples.any():
        return None
    peak = np.abs(samples).max()
    spectrum = _spectrum(samples / peak)
    # The lowest bins are left out of the probe, because hum is as predictable as echo.
    probed = spectrum[12:_PROBED_BINS:2]
    if _energy(_dry(probed, 1)) >= (1 - _LEAST_ECHO) * _energy(probed):
        return None
    parts = np.array_split(spectrum, len(spectrum) // _BINS_AT_ONCE)
    return _samples(np.concatenate([_dry(part, _ROUNDS) for part in parts]))[: len(samples)] * peak


def _dry(heard: Spectrum, rounds: int) -> Spectrum:
    """Both have the shape (bins, frames). `past[b, t]` holds the frames that predict frame t."""
    delayed = np.pad(heard, ((0, 0), (_TAPS + _DELAY - 1, 0)))
    past = sliding_window_view(delayed, _TAPS, axis=1)[:, : heard.shape[1]].copy()
    dry, identity = heard, np.eye(_TAPS, dtype=np.float32)
    for _ in range(rounds):
        power = dry.real**2 + dry.imag**2
        weights = 1 / np.maximum(power, _FLOOR * power.max(axis=1, keepdims=True) + 1e-12)
        weighted = (past.conj() * weights[..., None]).transpose(0, 2, 1)
        covariance = weighted @ past
        mean = np.einsum("bkk->b", covariance).real / _TAPS
        covariance += identity * (_FLOOR * mean + 1e-12)[:, None, None]
        dry = heard - (past @ np.linalg.solve(covariance, weighted @ heard[..., None]))[..., 0]
    return dry


def _energy(spectrum: Spectrum) -> float:
    return float(np.vdot(spectrum, spectrum).real)


def _spectrum(samples: Samples) -> Spectrum:
    padded = np.pad(samples, (_WINDOW - _HOP, _WINDOW))
    frames = sliding_window_view(padded, _WINDOW)[::_HOP]
    return np.fft.rfft(frames * _TAPER, norm="ortho").T.astype(np.complex64)


def _samples(spectrum: Spectrum) -> Samples:
    frames = np.fft.irfft(spectrum.T, norm="ortho") * _TAPER
    hops = frames.reshape(len(frames), _OVERLAP, _HOP)
    # Each hop is the sum of the four frames that cover it.
    summed = sum(np.roll(hops[:, part], part, axis=0) for part in range(_OVERLAP))
    gain = np.square(_TAPER).sum() / _HOP
    return np.asarray(summed / gain, np.float32)[_OVERLAP - 1 :].ravel()
