import sys
import types

import numpy as np
import pytest
import soundfile
import soxr
from support.cli import hybrid
from support.speech import DIGITS, pcm

WITH_DIGITS = ("--grammar", "de/digits")


class NoDevice(Exception):
    pass


def fake_sounddevice(recording):
    """A microphone at 48 kHz that delivers `recording`, or none if that is None."""

    class Stream:
        def __init__(self, rate, size, *, callback, **options):
            self.size, self.callback = size, callback

        def start(self):
            samples = soxr.resample(np.frombuffer(recording, "<i2"), 16000, 48000)
            for start in range(0, len(samples), self.size):
                self.callback(samples[start : start + self.size].data, self.size, None, None)

        def close(self):
            module.closed = True

    def query_devices(kind):
        if recording is None:
            raise NoDevice("Error querying device -1")
        return {"default_samplerate": 48000.0}

    module = types.SimpleNamespace(
        RawInputStream=Stream, query_devices=query_devices, PortAudioError=NoDevice, closed=False
    )
    return module


def test_a_long_file_and_a_pipe_give_the_same_timed_segments(tmp_path):
    data = pcm(DIGITS, 65, DIGITS, 1)
    soundfile.write(tmp_path / "long.wav", np.frombuffer(data, "<i2"), 16000)
    results = hybrid("listen", tmp_path / "long.wav", *WITH_DIGITS, "--json").objects
    assert [result["meaning"] for result in results] == ["4719", "4719"]
    second = 65 + soundfile.info(DIGITS).duration
    assert results[1]["words"][0]["start"] == pytest.approx(second, abs=0.2)
    assert hybrid("listen", "-", *WITH_DIGITS, "--json", stdin=data).objects == results
    assert "listen" in hybrid("understand", tmp_path / "long.wav", *WITH_DIGITS).err


def test_the_microphone_until_it_is_unplugged(monkeypatch):
    device = fake_sounddevice(pcm(0.5, DIGITS, 1))
    monkeypatch.setitem(sys.modules, "sounddevice", device)
    monkeypatch.setattr("hybrid.audio._microphone._STALLED_SECONDS", 0.01)
    outcome = hybrid("listen", *WITH_DIGITS)
    assert '"4719"' in outcome.out
    assert outcome.status == 1 and "stopped sending" in outcome.err and device.closed


def test_speaking_in_the_console(monkeypatch):
    monkeypatch.setitem(sys.modules, "sounddevice", fake_sounddevice(pcm(0.5, DIGITS, 1)))
    assert '"4719"' in hybrid("console", *WITH_DIGITS, stdin=":speak\n").out


@pytest.mark.parametrize(
    ("module", "advice"), [(None, r".[mic]"), (fake_sounddevice(None), "connect one")]
)
def test_no_microphone_says_what_to_do(monkeypatch, module, advice):
    monkeypatch.setitem(sys.modules, "sounddevice", module)
    outcome = hybrid("listen", *WITH_DIGITS)
    assert outcome.status == 1 and advice in outcome.err and "arecord" in outcome.err
