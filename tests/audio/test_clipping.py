import numpy as np
import pytest
import soundfile
import soxr

from hybrid.audio._clipping import declipped
from hybrid.audio._reading import read_audio


def vowel(rate):
    time = np.arange(rate) / rate
    return sum(np.sin(2 * np.pi * hertz * time) for hertz in (130, 390, 650)).astype(np.float32)


@pytest.mark.parametrize("rate", [8000, 16000, 48000])
@pytest.mark.parametrize("subtype", ["PCM_16", "PCM_U8", "ULAW", "FLOAT"])
def test_most_of_the_distortion_is_taken_away(tmp_path, rate, subtype):
    clipped = np.clip(vowel(rate), -1, 1)
    soundfile.write(tmp_path / "a.wav", np.outer(clipped, [1, 1]), rate, subtype)
    truth, damaged = (soxr.resample(each, rate, 16000) for each in (vowel(rate), clipped))
    assert np.std(read_audio(tmp_path / "a.wav") - truth) < np.std(damaged - truth) / 2


@pytest.mark.parametrize(
    "samples",
    [
        [0, 0.5, 1, 0.5, -1, 0],
        [1, 1, 1, 0, -1, -1],
        [0, 0.1, 0.5, 0.5, 0.1, 0],
        [1],
        [0, 1, 9, 9, 1, 0],
    ],
    ids=["one sample", "at the ends", "quiet", "short", "beyond full scale"],
)
def test_what_is_not_a_whole_plateau_at_full_scale_stays(samples):
    assert declipped(np.float32(samples), 16000).tolist() == np.float32(samples).tolist()
