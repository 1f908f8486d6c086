import io
import tracemalloc

import numpy as np
import pytest
import soundfile

from hybrid._errors import InputError
from hybrid._result import Result
from hybrid.audio._endpointing import Endpointer, is_steady
from hybrid.audio._streams import PcmFormat, mono_stream, piped_audio
from hybrid.pipeline._listening import results_of_stream

RATE = 16000


def scene(seconds, bursts, noise=0.001):
    """Noise, and in each (start, end) a tone that swells four times a second like syllables."""
    time = np.arange(round(seconds * RATE)) / RATE
    samples = noise * np.random.default_rng(0).standard_normal(len(time))
    for start, end in bursts:
        swell = np.abs(np.sin(4 * np.pi * (time - start)))
        samples += 0.2 * swell * np.sin(2 * np.pi * 500 * time) * (start <= time) * (time < end)
    return samples.astype(np.float32)


def pieces(samples, size):
    return [samples[start : start + size] for start in range(0, len(samples), size)]


def segments(samples, size=10**9):
    endpointer = Endpointer()
    found = [segment for piece in pieces(samples, size) for segment in endpointer.feed(piece)]
    return found + endpointer.finish()


def times(found):
    return np.array([segment.span for segment in found]) / RATE


@pytest.mark.parametrize("noise", [0, 0.001, 0.02])
@pytest.mark.parametrize("gain", [1, 0.01])
def test_finds_utterances_and_bridges_short_pauses(noise, gain):
    samples = gain * scene(9, [(1, 2), (2.4, 3.4), (5, 6.5)], noise) + np.float32(0.1)
    assert times(segments(samples)) == pytest.approx(np.array([[0.7, 3.7], [4.7, 6.8]]), abs=0.08)


def test_speech_at_the_first_and_the_last_sample():
    found = segments(scene(4, [(0, 0.5), (3, 4)]))
    assert times(found) == pytest.approx(np.array([[0, 0.8], [2.7, 4]]), abs=0.05)


def test_silence_steady_noise_and_a_click_are_no_utterance():
    click = scene(4, [])
    click[2 * RATE] = 1
    for samples in (np.zeros(0, np.float32), scene(4, [], 0), scene(4, [], 0.1), click):
        assert segments(samples) == []


@pytest.mark.parametrize("size", [97, 320, 5000])
def test_chunk_size_has_no_effect_and_samples_are_the_stream_s(size):
    samples = scene(6, [(0.2, 1), (3, 5)])
    found = segments(samples, size)
    assert [each.span for each in found] == [each.span for each in segments(samples)]
    assert all(np.array_equal(each.samples, samples[slice(*each.span)]) for each in found)


def test_endless_speech_is_cut_in_its_breaths_and_none_is_lost():
    spans = times(segments(scene(45, [(1, 14), (14.3, 29.3), (29.6, 44)])))
    assert spans[:, 0] == pytest.approx([0.7, 14.15, 29.45], abs=0.1)
    assert list(spans[1:, 0]) == list(spans[:-1, 1])


def test_steady_sound_is_told_from_even_faint_speech():
    hum = np.sin(np.arange(RATE, dtype=np.float32) * 0.2)
    assert all(map(is_steady, (scene(0.1, [], 0), scene(2, [], 0), scene(20, [], 0.1), hum)))
    assert not is_steady(scene(2, [(0.5, 1)], 0.1))
    assert not is_steady(1e-4 * scene(2, [(0.5, 1)]))


def test_memory_does_not_grow():
    endpointer, piece = Endpointer(), scene(10, [(2, 5)])
    tracemalloc.start()
    count = sum(len(endpointer.feed(piece)) for _ in range(30))
    kept, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert count == 30 and kept < 2 * piece.nbytes


def test_recognition_runs_in_the_pause_and_not_again_at_the_endpoint():
    heard, log = [0], []

    def chunks():
        for piece in pieces(scene(4, [(1, 2)]), 320):
            heard[0] += len(piece) / RATE
            yield piece

    def recognise(samples, start):
        log.append(heard[0])
        return Result(status="rejected", start=start)

    for result in results_of_stream(chunks(), recognise):
        log += [heard[0], result.start]
    assert log == pytest.approx([2.3, 2.7, 0.7], abs=0.05)


def test_a_stream_has_at_most_16_channels():
    assert PcmFormat(channels=16).frame_bytes == 32
    with pytest.raises(InputError, match="the channel count 17 is not 1 to 16"):
        PcmFormat(channels=17)


def test_bytes_cut_anywhere_at_another_rate():
    tone = 0.5 * np.sin(2 * np.pi * 440 * np.arange(48000) / 48000)
    data = np.repeat(tone * 32767, 2).astype("<i2").tobytes()
    mono = np.concatenate(list(mono_stream(pieces(data, 1001), PcmFormat(48000, 2, 2))))
    assert mono[100:-100] == pytest.approx(tone[::3][100:-100], abs=1e-3)


@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_16", "PCM_24", "PCM_32"])
@pytest.mark.parametrize("container", ["WAV", "WAVEX"])
def test_wav_on_a_pipe(container, subtype):
    samples, file = scene(0.2, [(0, 0.2)]), io.BytesIO()
    soundfile.write(file, samples, RATE, subtype, format=container)
    pipe = io.BufferedReader(io.BytesIO(file.getvalue()))
    assert np.abs(np.concatenate(list(piped_audio(pipe, 8000))) - samples).max() < 0.01


@pytest.mark.parametrize(
    ("data", "message"),
    [(b"", "no audio"), (b"RIFF....WAVEfmt \x10", "damaged")],
)
def test_bad_pipes(data, message):
    with pytest.raises(InputError, match=message):
        piped_audio(io.BufferedReader(io.BytesIO(data)), RATE)
