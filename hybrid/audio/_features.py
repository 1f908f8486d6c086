"""Log-mel bands and the paper's MFCCs: 25 ms windows, 100 frames a second.

Level and channel are taken from an utterance's loud frames alone, so the features do not depend
on the gain or on how much silence surrounds the speech.
"""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from hybrid.audio._reading import SAMPLE_RATE, Samples

Features = NDArray[np.float32]

HOP = 160
FRAME_SECONDS = HOP / SAMPLE_RATE
BANDS = 40
CEPSTRA = 14

_WINDOW = 400
_FFT = 512
_PRE_EMPHASIS = 0.97
_LOWEST_HZ, _HIGHEST_HZ = 60.0, 7600.0
# The level is that of the 8th loudest frame, which a click does not set.
_LEVEL_RANK = 8
_LOUD_WITHIN_DB = 25.0
# A floor under the level gives digital silence and empty bands a finite log.
_FLOOR = 10 ** (-55 / 10)
_NO_SOUND = 1e-14

BIN_HZ = np.fft.rfftfreq(_FFT, 1 / SAMPLE_RATE)
_TAPER = np.hanning(_WINDOW + 2)[1:-1].astype(np.float32)
_EMPHASIS = np.abs(1 - _PRE_EMPHASIS * np.exp(-2j * np.pi * BIN_HZ / SAMPLE_RATE)) ** 2


def log_mel(samples: Samples) -> Features:
    """Normalised log-mel bands, shape (frames, BANDS)."""
    return normalised_log(mel_energies(samples))


def mfcc(samples: Samples) -> Features:
    """14 MFCCs and the log energy, shape (frames, 15)."""
    return cepstra(mel_energies(samples))


def mel_energies(samples: Samples) -> Features:
    """Shape (frames, BANDS), before any normalisation."""
    return power_spectrum(samples) @ _plain_filters()


def power_spectrum(samples: Samples, *, hop: int = HOP) -> Features:
    """Shape (ceil(n / hop), 257). Frame t is centred on the samples from t * hop to the next."""
    count = max(1, -(-len(samples) // hop))
    before = (_WINDOW - hop) // 2
    after = (count - 1) * hop + _WINDOW - before - len(samples)
    # Padding with the edge value keeps a DC offset from turning into a click.
    padded = np.pad(samples, (before, after), mode="edge" if len(samples) else "constant")
    windows = sliding_window_view(padded, _WINDOW)[::hop]
    frames = np.zeros((count, _FFT), np.float32)
    frames[:, :_WINDOW] = (windows - windows.mean(axis=1, keepdims=True)) * _TAPER
    # Unscaled, numpy computes a float32 transform in double precision, at half the speed.
    spectrum = np.fft.rfft(frames, norm="ortho")
    return np.asarray(spectrum.real**2 + spectrum.imag**2, np.float32)


def mel_filters(bin_hz: NDArray[np.floating] = BIN_HZ) -> NDArray[np.float32]:
    """Triangular filters with pre-emphasis, shape (257, BANDS). Other `bin_hz` warp the axis."""
    edges = np.linspace(_mel(_LOWEST_HZ), _mel(_HIGHEST_HZ), BANDS + 2)
    distance = np.abs(_mel(bin_hz)[:, None] - edges[1:-1]) / (edges[1] - edges[0])
    return (np.maximum(0, 1 - distance) * _EMPHASIS[:, None]).astype(np.float32)


def normalised_log(bands: Features) -> Features:
    """The log of mel energies, less each band's mean over the loud frames."""
    energy = bands.mean(axis=1)
    loud = level(energy)
    logs = np.log(bands / loud + np.float32(_FLOOR))
    decibels = 10 * np.log10(energy / loud + np.float32(_FLOOR))
    loudness = 1 + np.tanh((np.minimum(decibels, 0) + _LOUD_WITHIN_DB) / 6)
    return logs - (loudness / loudness.sum()) @ logs


def cepstra(bands: Features) -> Features:
    """MFCCs 1 to 14 of mel energies, and the log energy relative to the utterance's level."""
    energy = bands.mean(axis=1)
    log_energy = np.log(energy / level(energy) + np.float32(_FLOOR))
    return np.column_stack([normalised_log(bands) @ _cosines(), log_energy])


def with_deltas(features: Features, *, orders: int = 2) -> Features:
    """The features, then their regression slopes over five frames, then the slopes of those.

        slope[t] = (2 (x[t + 2] − x[t − 2]) + x[t + 1] − x[t − 1]) / 10

    From the shape (frames, n) this makes (frames, n (1 + orders)).
    """
    parts = [features]
    for _ in range(orders):
        padded = np.pad(parts[-1], ((2, 2), (0, 0)), mode="edge")
        parts.append((2 * (padded[4:] - padded[:-4]) + padded[3:-1] - padded[1:-3]) / 10)
    return np.hstack(parts)


def level(energy: NDArray[np.float32]) -> np.float32:
    """How loud an utterance is, from one energy for each frame."""
    descending = np.sort(energy)[::-1]
    ranked = descending[min(_LEVEL_RANK, len(energy)) - 1]
    return np.float32(max(ranked, 1e-4 * descending[0], _NO_SOUND))


def _mel(hertz: NDArray[np.floating] | float) -> NDArray[np.floating]:
    return 1127 * np.log1p(np.asarray(hertz) / 700)


@cache
def _plain_filters() -> NDArray[np.float32]:
    return mel_filters()


@cache
def _cosines() -> NDArray[np.float32]:
    angles = np.outer(np.arange(BANDS) + 0.5, np.arange(1, CEPSTRA + 1)) * np.pi / BANDS
    return (np.cos(angles) * np.sqrt(2 / BANDS)).astype(np.float32)
