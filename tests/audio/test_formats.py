"""Files from many encoders are read to their real end. The ffmpeg program is the reference."""

import contextlib
import random
import shutil
import subprocess
import sys

import numpy as np
import pytest
import soundfile
from support.speech import LIGHT

from hybrid._errors import InputError
from hybrid.audio._reading import read_audio

pytestmark = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")

LAME = "-c:a libmp3lame"
# Each name's ending chooses the container.
SETTINGS = {
    "constant.mp3": f"{LAME} -ar 44100 -ac 2 -b:a 128k",
    "constant-bare.mp3": f"{LAME} -ar 44100 -b:a 64k -write_xing 0 -id3v2_version 0",
    "constant-tagged.mp3": f"{LAME} -b:a 32k -write_xing 0 -metadata comment={'x' * 30000}",
    "variable.mp3": f"{LAME} -ar 48000 -q:a 2 -write_id3v1 1 -metadata title=Küche",
    "variable-bare.mp3": f"{LAME} -ar 22050 -q:a 4 -write_xing 0",
    "average-bare.mp3": f"{LAME} -ar 32000 -abr 1 -b:a 48k -write_xing 0",
    "telephone.mp3": f"{LAME} -ar 8000 -b:a 16k",
    "narrow.mp3": f"{LAME} -ar 11025 -ac 2 -q:a 9 -write_xing 0",
    "layer2.mp2": "-c:a mp2 -ar 48000",
    "layer2-low.mp2": "-c:a mp2 -ar 24000",
    "vorbis.ogg": "-c:a libvorbis -ar 44100 -ac 2",
    "opus.ogg": "-c:a libopus -page_duration 200000",
    "opus-long-frames.ogg": "-c:a libopus -ar 48000 -ac 2 -frame_duration 60",
    "flac.oga": "-c:a flac",
    "speex.ogg": "-c:a libspeex",
    "bare.aac": "-c:a aac -ar 44100",
    "tagged.aac": "-c:a aac -write_id3v2 1 -metadata title=Küche",
    "aac.m4a": "-c:a aac -ar 48000 -ac 2",
    "index-first.m4a": "-c:a aac -movflags +faststart",
    "fragments.mp4": "-c:a aac -movflags empty_moov -frag_duration 500000",
    "alac.m4a": "-c:a alac",
    "opus.webm": "-c:a libopus",
    "browser.webm": "-c:a libopus -live 1",
    "windows.wma": "-c:a wmav2 -b:a 48k",
    "g722.wav": "-c:a g722",
    "g726.wav": "-c:a g726 -ar 8000",
    "adpcm.wav": "-c:a adpcm_ima_wav",
    "mp3.wav": LAME,
    "pcm.wav": "",
    "large.wav": "-rf64 always",
    "pcm.w64": "",
    "pcm.aiff": "",
    "pcm.au": "",
    "pcm.caf": "",
    "lossless.flac": "",
}


@pytest.fixture(scope="module")
def encoded(tmp_path_factory):
    """The folder of the files, and of ffmpeg's decoding of each in NAME.raw."""
    folder, ffmpeg = tmp_path_factory.mktemp("encoded"), ["ffmpeg", "-v", "error"]
    outputs = [part for name, options in SETTINGS.items() for part in (*options.split(), name)]
    subprocess.run([*ffmpeg, "-i", LIGHT, *outputs], cwd=folder, check=True)
    inputs = [part for name in SETTINGS for part in ("-i", name)]
    outputs = [
        part
        for number, name in enumerate(SETTINGS)
        for part in f"-map {number}:a -ac 1 -ar 16000 -f f32le {name}.raw".split()
    ]
    subprocess.run([*ffmpeg, *inputs, *outputs], cwd=folder, check=True)
    return folder


def likeness(samples, reference):
    """The correlation at the best delay."""
    size = 1 << (len(samples) + len(reference)).bit_length()
    lags = np.fft.irfft(np.fft.rfft(samples, size) * np.fft.rfft(reference, size).conj())
    return lags.max() / np.linalg.norm(samples) / np.linalg.norm(reference)


def complaint(path, caplog):
    caplog.clear()
    try:
        read_audio(path)
    except InputError as error:
        return str(error)
    return caplog.text


@pytest.mark.parametrize("name", SETTINGS)
def test_length_and_sound_are_ffmpeg_s(encoded, name, monkeypatch, caplog, capfd):
    monkeypatch.setenv("PATH", "")
    samples, reference = read_audio(encoded / name), np.fromfile(encoded / f"{name}.raw", "<f4")
    # Versions of FFmpeg differ in whether they drop the padding of a last frame.
    assert len(samples) == pytest.approx(len(reference), abs=1024 if "mp3" not in name else 2)
    assert likeness(samples, reference) > 0.98
    assert (caplog.text, capfd.readouterr().err) == ("", "")


@pytest.mark.parametrize("name", SETTINGS)
def test_a_cut_off_file_is_named_as_such(encoded, name, tmp_path, caplog, capfd):
    content = (encoded / name).read_bytes()
    for kept in (0.31, 0.77, 0.953):
        (tmp_path / name).write_bytes(content[: int(kept * len(content))])
        assert "cut off" in complaint(tmp_path / name, caplog), kept
    assert capfd.readouterr().err == ""


def test_an_mp3_that_lacks_only_its_end_is_read_with_a_warning(encoded, tmp_path, caplog):
    (tmp_path / "a").write_bytes((encoded / "constant.mp3").read_bytes()[:-1000])
    assert len(read_audio(tmp_path / "a")) > 0.95 * len(read_audio(LIGHT))
    assert "a: the recording is cut off" in caplog.text


@pytest.mark.parametrize(
    "names",
    [
        "constant.mp3 constant.mp3",
        "variable.mp3 telephone.mp3 constant-tagged.mp3 constant-bare.mp3 variable-bare.mp3",
        "vorbis.ogg vorbis.ogg",
        "opus.ogg vorbis.ogg flac.oga",
        "bare.aac tagged.aac",
        "pcm.wav g722.wav pcm.wav",
        "lossless.flac lossless.flac",
    ],
)
def test_joined_files_are_read_one_after_the_other(encoded, names, tmp_path, caplog, capfd):
    paths = [encoded / name for name in names.split()]
    (tmp_path / "joined").write_bytes(b"".join(path.read_bytes() for path in paths))
    samples, expected = read_audio(tmp_path / "joined"), np.hstack([*map(read_audio, paths)])
    assert len(samples) == pytest.approx(len(expected), abs=len(paths))
    assert likeness(samples, expected) > 0.95
    assert (caplog.text, capfd.readouterr().err) == ("", "")


@pytest.mark.parametrize("name", ["constant.mp3", "variable-bare.mp3", "opus.ogg", "bare.aac"])
def test_reading_goes_on_behind_damage_and_names_it(encoded, name, tmp_path, caplog, capfd):
    content = bytearray((encoded / name).read_bytes())
    content[len(content) // 2 : len(content) // 2 + 900] = bytes(900)
    (tmp_path / name).write_bytes(content)
    samples, whole = read_audio(tmp_path / name), read_audio(encoded / name)
    assert likeness(samples[-12000:], whole[-12000:]) > 0.9
    assert f"{name}: the recording is damaged at byte" in caplog.text
    assert capfd.readouterr().err == ""


def test_an_mp3_may_begin_in_the_middle_of_a_frame(encoded, tmp_path):
    whole = encoded / "constant-bare.mp3"
    (tmp_path / "a").write_bytes(whole.read_bytes()[300:])
    assert likeness(read_audio(tmp_path / "a"), read_audio(whole)) > 0.99


def test_samples_behind_the_end_that_a_wav_header_gives_are_named(tmp_path, caplog):
    soundfile.write(tmp_path / "a.wav", np.zeros(1600), 16000)
    (tmp_path / "a.wav").write_bytes((tmp_path / "a.wav").read_bytes() + b"\x01\xff" * 8000)
    assert "the last 16000 bytes are not read" in complaint(tmp_path / "a.wav", caplog)


def test_the_free_format_of_mp3(tmp_path, caplog, capfd):
    """At 48 kHz and 64 kbit/s every frame has 192 bytes, so the headers are easily rewritten."""
    options = f"{LAME} -ar 48000 -b:a 64k -id3v2_version 0".split()
    subprocess.run(["ffmpeg", "-v", "error", "-i", LIGHT, *options, tmp_path / "a.mp3"], check=True)
    content = bytearray((tmp_path / "a.mp3").read_bytes())
    content[2::192] = bytes(byte & 15 for byte in content[2::192])
    (tmp_path / "free").write_bytes(2 * content)
    assert likeness(read_audio(tmp_path / "free"), np.tile(read_audio(LIGHT), 2)) > 0.98
    for kept in (5000, -500):
        (tmp_path / "free").write_bytes(content[:kept])
        assert "cut off" in complaint(tmp_path / "free", caplog)
    assert capfd.readouterr().err == ""


def test_the_pauses_of_a_telephone_call_keep_their_length(tmp_path, caplog):
    speech, comfort_noise, nothing = b"\x3c" + bytes(31), b"\x44" + bytes(5), b"\x7c"
    content = b"#!AMR\n" + 10 * speech + comfort_noise + 29 * nothing + 10 * speech
    (tmp_path / "a").write_bytes(content)
    assert len(read_audio(tmp_path / "a")) == 16000
    (tmp_path / "a").write_bytes(content[:-9])
    assert "cut off" in complaint(tmp_path / "a", caplog)


def test_a_film_without_sound(tmp_path, caplog):
    picture = "ffmpeg -v error -f lavfi -i color=s=16x16:d=0.1 -c:v mpeg4 a.mp4"
    subprocess.run(picture.split(), cwd=tmp_path, check=True)
    assert complaint(tmp_path / "a.mp4", caplog).endswith("a.mp4: has no sound track")


@pytest.mark.parametrize("name", SETTINGS)
def test_a_garbled_header_gives_our_message_or_none(encoded, name, tmp_path, capfd):
    chance = random.Random(name)
    for _ in range(4):
        content = bytearray((encoded / name).read_bytes()[: chance.choice([30, 200, 10**6])])
        for _ in range(3):
            content[chance.randrange(4, min(120, len(content)))] = chance.randrange(256)
        (tmp_path / name).write_bytes(content)
        with contextlib.suppress(InputError):
            assert read_audio(tmp_path / name, max_seconds=60).size
    assert capfd.readouterr() == ("", "")


def test_opus_files_in_which_libsndfile_gives_up(shared, caplog):
    path = shared / "corpora/noise-train/fireplace.opus"
    command = ["ffmpeg", "-v", "error", "-i", path, "-ar", "16000", "-f", "f32le", "-"]
    reference = np.frombuffer(subprocess.run(command, capture_output=True).stdout, "<f4")
    samples = read_audio(path)
    assert len(samples) == pytest.approx(len(reference), abs=2)
    assert likeness(samples, reference) > 0.9 and not caplog.text


def test_wav_and_flac_do_not_load_ffmpeg(encoded):
    program = (
        "import sys; from hybrid.audio._reading import read_audio;"
        "[*map(read_audio, sys.argv[1:])]; sys.exit('av' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program, LIGHT, encoded / "pcm.wav"], check=True)
