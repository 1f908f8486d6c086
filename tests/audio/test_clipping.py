import numpy as np
import pytest
import soundfile
import soxr

from hybrid.audio._clipping import declipped
from hybrid.audio._reading import prepare_samples, read_audio
from hybrid.audio._streams import PcmFormat, mono_stream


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


@pytest.mark.parametrize(("rate", "channels"), [(16000, 1), (44100, 1), (8000, 2), (48000, 3)])
def test_how_a_stream_is_cut_changes_no_sample(rate, channels):
    loud = np.clip(np.outer(vowel(rate)[: rate // 4], [1, -0.9, 0.5][:channels]), -1, 1)
    # Plateaus just within the longest that is mended, and beyond it.
    loud[100 : 100 + rate // 51], loud[rate // 8 : rate // 6] = 1, -1
    whole = np.concatenate(list(mono_stream([loud], PcmFormat(rate))))
    assert np.abs(whole).max() > 1.2
    for most in (2, 40, 2000):
        cuts = 9 + np.random.default_rng(most).integers(1, most + 1, len(loud)).cumsum()
        chunks = np.split(loud, cuts[cuts < len(loud)])
        assert np.array_equal(np.concatenate(list(mono_stream(chunks, PcmFormat(rate)))), whole)


def test_a_stream_is_mended_as_a_file_is():
    loud = np.clip(vowel(48000), -1, 1)
    streamed = np.concatenate(list(mono_stream(np.split(loud, 50), PcmFormat(48000))))
    assert np.array_equal(streamed, prepare_samples(loud, 48000))
