"""Made-up noises and rooms, so that training needs no recordings of either."""

import numpy as np
from numpy import fft
from numpy.random import Generator

from hybrid.audio._reading import SAMPLE_RATE, Samples

NOISE_SAMPLES = 1 << 17


def noise(rng: Generator) -> Samples:
    """Eight seconds that loop: a hiss or rumble, mostly with clatter, hum or notes over it."""
    mixture = _unit(_coloured(rng) * _swell(rng))
    for make, chance in ((_clatter, 0.6), (_hum, 0.15), (_notes, 0.2)):
        if rng.random() < chance:
            mixture += _unit(make(rng)) * 10 ** (rng.uniform(-10, 15) / 20)
    return _unit(mixture)


def room_response(rng: Generator) -> Samples:
    """Direct sound, early reflections, and a tail whose high frequencies die first."""
    decay_seconds = rng.uniform(0.12, 0.8)
    time = np.arange(int(0.7 * decay_seconds * SAMPLE_RATE)) / SAMPLE_RATE
    tail = rng.standard_normal(len(time))
    dull = np.convolve(tail, np.ones(6) / 3, "same")
    response = dull * 10 ** (-3 * time / decay_seconds) + tail * 10 ** (-5 * time / decay_seconds)
    response[: rng.integers(20, 160)] = 0
    response[rng.integers(20, 600, 8)] += rng.normal(0, 5, 8)
    response *= 10 ** (-rng.uniform(-4, 14) / 20) / np.linalg.norm(response)
    response[0] = 1
    return response.astype(np.float32)


def smooth_curve(rng: Generator, length: int, knots: int, deviation: float) -> Samples:
    """Straight lines between random values."""
    values = rng.normal(0, deviation, knots)
    return np.interp(np.linspace(0, knots - 1, length), np.arange(knots), values).astype(np.float32)


def _unit(samples: Samples) -> Samples:
    return (samples / (samples.std() + 1e-9)).astype(np.float32)


def _coloured(rng: Generator, length: int = NOISE_SAMPLES) -> Samples:
    hertz = fft.rfftfreq(length, 1 / SAMPLE_RATE).astype(np.float32) + 80
    gain = hertz ** -rng.uniform(-0.3, 1.1) * np.exp(smooth_curve(rng, len(hertz), 14, 0.7))
    white = fft.rfft(rng.standard_normal(length, np.float32))
    return fft.irfft(white * gain, length).astype(np.float32)


def _swell(rng: Generator) -> Samples:
    return np.exp(smooth_curve(rng, NOISE_SAMPLES, int(rng.integers(2, 90)), rng.uniform(0, 0.9)))


def _clatter(rng: Generator) -> Samples:
    """Knocks, scrapes and ringing things, a few of each struck again and again."""
    sounds = np.zeros(NOISE_SAMPLES, np.float32)
    for _ in range(rng.integers(2, 8)):
        length = 1 << int(rng.integers(9, 14))
        time = np.arange(length, dtype=np.float32) / SAMPLE_RATE
        modes = np.exp(rng.uniform(np.log(250), np.log(7500), (rng.integers(1, 9), 1)))
        ring = np.sin(2 * np.pi * modes.astype(np.float32) * time).sum(axis=0)
        sound = _unit(ring) * rng.uniform(0, 2) + _unit(_coloured(rng, length))
        sound *= np.exp(-6 * time / time[-1])
        for start in rng.integers(0, NOISE_SAMPLES - length, rng.integers(1, 12)):
            sounds[start : start + length] += sound * np.exp(rng.normal(0, 0.8))
    return sounds


def _hum(rng: Generator) -> Samples:
    return _tone(rng, np.exp(rng.uniform(np.log(50), np.log(2500))), NOISE_SAMPLES)


def _notes(rng: Generator) -> Samples:
    sounds = np.zeros(NOISE_SAMPLES, np.float32)
    for _ in range(rng.integers(5, 40)):
        length = int(rng.integers(1500, 10000))
        start = rng.integers(0, NOISE_SAMPLES - length)
        fade = np.exp(np.linspace(0, -rng.uniform(0, 5), length, dtype=np.float32))
        sounds[start : start + length] += fade * _tone(rng, 80 * 2 ** rng.uniform(0, 4.5), length)
    return sounds


def _tone(rng: Generator, hertz: float, length: int) -> Samples:
    partials = np.arange(1, 1 + min(int(rng.integers(1, 9)), int(7800 / hertz)), dtype=np.float32)
    phase = np.arange(length, dtype=np.float32) * np.float32(2 * np.pi * hertz / SAMPLE_RATE)
    return (rng.random(len(partials), np.float32) / partials) @ np.sin(partials[:, None] * phase)
