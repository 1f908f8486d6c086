"""Turns one speaker into another: pitch and vocal tract change apart, in the spectrum."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from hybrid.audio._features import BIN_HZ, Features
from hybrid.audio._reading import SAMPLE_RATE
from hybrid.training.network._noise import smooth_curve

# Gives mel filters for the frequency of each bin.
Filters = Callable[[NDArray[np.floating]], NDArray[np.float32]]

_LOWEST_PITCH, _HIGHEST_PITCH = 80, 280
_NEW_PITCH_CHANCE = 0.55
# Women's formants lie about 16% above men's, and their pitch 75%.
_FORMANTS_FOLLOW_PITCH = 0.25
# Quefrencies below this, in samples, are the vocal tract; the rest is the source.
_ENVELOPE_QUEFRENCY = 34
_PERIODS = np.arange(SAMPLE_RATE // 340, SAMPLE_RATE // 75)


def other_voice(power: Features, filters: Filters, rng: Generator) -> Features:
    """The mel energies of a power spectrum, as if a random other person had spoken."""
    formants = np.exp(rng.normal(0, 0.05))
    if rng.random() < _NEW_PITCH_CHANCE:
        envelope, harmonics = envelope_and_harmonics(power)
        wanted = np.exp(rng.uniform(np.log(_LOWEST_PITCH), np.log(_HIGHEST_PITCH)))
        pitch = np.clip(wanted / median_pitch(harmonics, power), 0.45, 2.0)
        formants = formants**0.7 * pitch**_FORMANTS_FOLLOW_PITCH
        # The filters below move the harmonics along with the formants, so that part is left out.
        power = np.exp(envelope + _stretched(harmonics, pitch / formants))
    warp = formants * np.exp(smooth_curve(rng, len(BIN_HZ), 8, 0.025))
    # The top stays in place, so that no band runs empty.
    warp = warp ** np.clip((1 - BIN_HZ / BIN_HZ[-1]) * 2.5, 0, 1)
    return power @ filters(BIN_HZ * warp)


def envelope_and_harmonics(power: Features) -> tuple[Features, Features]:
    """The two parts whose sum is the log spectrum."""
    logs = np.log(power + power.mean() * np.float32(1e-7) + np.float32(1e-20))
    analysis, synthesis = _envelope_basis()
    envelope = (logs @ analysis) @ synthesis
    return envelope, logs - envelope


def median_pitch(harmonics: Features, power: Features) -> float:
    """From the cepstral peaks of the frames that are loudest below 1 kHz."""
    voiced = np.argsort(power[:, 3:32].sum(axis=1))[-max(1, min(40, len(power) // 5)) :]
    low = harmonics[voiced] * (BIN_HZ < 2500)
    peaks = np.fft.irfft(low)[:, _PERIODS].argmax(axis=1)
    return SAMPLE_RATE / float(np.median(_PERIODS[peaks]))


def _stretched(harmonics: Features, factor: float) -> Features:
    last = harmonics.shape[1] - 1
    source = np.arange(last + 1) / factor
    source = np.where(source < last, source, np.arange(last + 1))
    return harmonics.take(np.rint(source).astype(np.intp), axis=1)


@cache
def _envelope_basis() -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    cosines = np.cos(np.outer(np.arange(_ENVELOPE_QUEFRENCY), np.linspace(0, np.pi, len(BIN_HZ))))
    return np.linalg.pinv(cosines).astype(np.float32), cosines.astype(np.float32)
