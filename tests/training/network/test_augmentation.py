import numpy as np
import pytest

from hybrid.audio._features import mel_filters, power_spectrum
from hybrid.training._recipe import NetworkSettings
from hybrid.training.network._augmentation import Augmenter
from hybrid.training.network._voice import other_voice


def buzz(pitch, length):
    time = np.arange(length) / 16000
    partials = np.arange(1, 7000 // pitch)[:, None]
    return (np.sin(2 * np.pi * pitch * partials * time) / partials).sum(axis=0).astype(np.float32)


@pytest.mark.parametrize("seed", range(12))
def test_labels_stay_on_their_sound(seed):
    rng = np.random.default_rng(seed)
    states = np.repeat([0, 5, 0, 7, 0], [20, 30, 15, 40, 25])
    samples = buzz(120, 320 * len(states)) * np.repeat(states > 0, 320)
    settings = NetworkSettings(augment=("edges", "tempo", "voice", "microphone"))
    augmenter = Augmenter(settings, mel_filters, None, rng)
    bands, moved = augmenter.bands(samples, states, 2, rng)
    energy = bands.sum(axis=1)[::2]
    assert len(energy) == len(moved)
    assert np.count_nonzero((energy > 0.2 * np.median(energy[moved > 0])) != (moved > 0)) <= 4


def test_a_high_voice_gets_both_lower_and_higher_pitches():
    power, rng = power_spectrum(buzz(220, 8000)), np.random.default_rng(0)

    def first_harmonic(bands):
        low = (bands / mel_filters().sum(axis=0)).mean(axis=0)[:12]
        return next(band for band in range(11) if low[band] > max(low[band + 1], low.max() / 30))

    own = first_harmonic(power @ mel_filters())
    others = [first_harmonic(other_voice(power, mel_filters, rng)) for _ in range(60)]
    assert min(others) <= own - 2
    assert max(others) > own
