import numpy as np
import pytest

from hybrid._files import bundled
from hybrid.acoustic._model import load_model
from hybrid.acoustic.encoder._reverberation import without_echoes
from hybrid.audio._reading import read_audio

SPEECH = np.tile(read_audio(bundled("demos", "synthetic", "satz.flac")), 2)


def in_a_room(seed, samples=SPEECH):
    """The speech in a room whose echoes fall by 60 dB in 0.9 s, and its first 32 ms alone."""
    time = np.arange(14_000) / 16_000
    response = np.random.default_rng(seed).normal(size=len(time)) * 10 ** (-3 * time / 0.9)
    return [
        np.convolve(samples, part)[: len(samples)].astype(np.float32) / 30
        for part in (response, response[:512])
    ]


@pytest.mark.parametrize("seed", range(3))
def test_late_echoes_are_weakened_and_nothing_moves_in_time(seed):
    heard, early = in_a_room(seed)
    dry = without_echoes(heard)
    assert dry.shape == heard.shape
    assert np.square(dry - early).sum() < 0.75 * np.square(heard - early).sum()


def test_a_recording_without_a_room_is_left_alone():
    hum = np.sin(np.arange(len(SPEECH), dtype=np.float32) * np.float32(2 * np.pi * 50 / 16_000))
    for samples in SPEECH, SPEECH + hum / 10, np.zeros_like(SPEECH), in_a_room(0)[0][:8000]:
        assert without_echoes(samples) is None


def test_the_model_hears_more_of_the_states_in_a_live_room():
    model = load_model("de")
    spoken = model.score(SPEECH).posteriors.argmax(axis=1)
    frames = np.arange(len(spoken))
    heard, _ = in_a_room(0)
    once, twice = model.scorer.posteriors(heard), model.score(heard).posteriors
    assert twice[frames, spoken].mean() > once[frames, spoken].mean() + 0.1
