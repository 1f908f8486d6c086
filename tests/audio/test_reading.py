import os
import threading

import numpy as np
import pytest
import soundfile

from hybrid._errors import InputError
from hybrid.audio._reading import audio_blocks, prepare_samples, read_audio


def chord(rate, seconds=1.5):
    time = np.arange(round(rate * seconds)) / rate
    swell = np.sin(np.pi * time / seconds) ** 2
    return swell * sum(0.2 * np.sin(2 * np.pi * hertz * time) for hertz in (311, 997, 2203))


def similarity(samples, seconds=1.5):
    """The correlation with the chord at 16 kHz, at the best delay, since codecs add one."""
    expected = chord(16000, seconds)
    size = len(samples) + len(expected)
    lags = np.fft.irfft(np.fft.rfft(samples, size) * np.fft.rfft(expected, size).conj())
    return np.abs(lags).max() / np.linalg.norm(samples) / np.linalg.norm(expected)


@pytest.mark.parametrize(
    ("container", "subtype", "rate"),
    [
        ("WAV", "PCM_U8", 8000),
        ("WAV", "PCM_16", 16000),
        ("WAV", "PCM_24", 44100),
        ("WAV", "PCM_32", 96000),
        ("WAV", "FLOAT", 22050),
        ("WAV", "ULAW", 8000),
        ("WAV", "ALAW", 8000),
        ("WAVEX", "PCM_24", 48000),
        ("FLAC", "PCM_16", 32000),
        ("OGG", "VORBIS", 44100),
        ("OGG", "OPUS", 48000),
        ("MP3", "MPEG_LAYER_III", 44100),
    ],
)
@pytest.mark.parametrize("name", ["Küche ohne Endung", "falsch.raw"])
def test_every_format_gives_the_same_sound(tmp_path, container, subtype, rate, name):
    soundfile.write(tmp_path / name, chord(rate), rate, subtype, format=container)
    samples = read_audio(tmp_path / name)
    assert samples.dtype == np.float32
    assert len(samples) == pytest.approx(24000, abs=2)
    assert similarity(samples) > 0.99


@pytest.mark.parametrize("gains", [(1, 1), (1, 0), (0, 1), (1, -1), (0, 1, -1, 0, 0, 0)])
def test_silent_and_inverted_channels_do_not_cancel(tmp_path, gains):
    soundfile.write(tmp_path / "a.wav", np.outer(chord(16000), gains), 16000, "FLOAT")
    assert np.abs(read_audio(tmp_path / "a.wav")) == pytest.approx(np.abs(chord(16000)), abs=1e-5)


@pytest.mark.parametrize("size", [0, 0x7FFFF000, 0xFFFFFFFF])
def test_header_left_unfinished_by_a_pipe(tmp_path, size):
    path = tmp_path / "a.wav"
    soundfile.write(path, chord(16000), 16000)
    whole, content = read_audio(path), bytearray(path.read_bytes())
    content[4:8] = content[40:44] = size.to_bytes(4, "little")
    path.write_bytes(content)
    assert np.array_equal(read_audio(path), whole)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_reads_from_a_pipe(tmp_path):
    soundfile.write(tmp_path / "a.wav", chord(16000), 16000)
    os.mkfifo(tmp_path / "pipe")
    content = (tmp_path / "a.wav").read_bytes()
    threading.Thread(target=(tmp_path / "pipe").write_bytes, args=(content,), daemon=True).start()
    assert similarity(read_audio(tmp_path / "pipe")) > 0.999


@pytest.mark.parametrize("container", ["WAV", "MP3"])
def test_long_files_come_in_seamless_blocks(tmp_path, container):
    soundfile.write(tmp_path / "a", chord(22050, 25), 22050, format=container)
    blocks = list(audio_blocks(tmp_path / "a"))
    assert max(map(len, blocks)) < 11 * 16000
    assert np.abs(np.concatenate(blocks)[:400000] - chord(16000, 25)).max() < 0.05
    with pytest.raises(InputError, match="longer than the limit of 20 seconds"):
        read_audio(tmp_path / "a", max_seconds=20)


@pytest.mark.parametrize("suffix", ["wav", "flac", "ogg", "mp3"])
@pytest.mark.parametrize("kept", [0.001, 0.3, 0.7])
def test_cut_off_file_is_named_as_such(tmp_path, suffix, kept):
    path = tmp_path / f"a.{suffix}"
    soundfile.write(path, chord(16000, 4), 16000)
    content = path.read_bytes()
    path.write_bytes(content[: max(20, int(len(content) * kept))])
    with pytest.raises(InputError, match=rf"a\.{suffix}: .*cut off"):
        read_audio(path)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: None, "no such file"),
        (lambda path: path.mkdir(), "is a folder"),
        (lambda path: path.touch(), "the file is empty"),
        (lambda path: path.write_text("Guten Tag\n" * 99), "is not audio"),
        (lambda path: soundfile.write(path, np.zeros(0), 16000), "no samples"),
        (lambda path: soundfile.write(path, np.zeros(99), 100), "sample rate 100"),
        (
            lambda path: soundfile.write(path, [0.0] * 8000 + [np.nan], 16000, "FLOAT"),
            "0.50 s is NaN",
        ),
    ],
)
def test_bad_files_name_file_and_cause(tmp_path, make, cause):
    make(tmp_path / "a.wav")
    with pytest.raises(InputError, match=rf"a\.wav: .*{cause}"):
        read_audio(tmp_path / "a.wav")


@pytest.mark.parametrize(
    "convert",
    [
        lambda x: x,
        lambda x: (x * 32768).astype(np.int16),
        lambda x: (x * 32768).astype(int).tolist(),
        lambda x: (x * 128 + 128.5).astype(np.uint8),
        lambda x: np.stack([x, x]),
        lambda x: np.stack([x, x], axis=1),
    ],
)
def test_arrays_of_any_type_and_layout(convert):
    assert prepare_samples(convert(chord(44100)), 44100) == pytest.approx(chord(16000), abs=0.01)


@pytest.mark.parametrize("samples", [[], ["a"], [[1, 2], [3]], np.zeros((2, 2, 2)), [np.inf]])
def test_bad_arrays_are_refused(samples):
    with pytest.raises(InputError):
        prepare_samples(samples, 16000)
