import os
import sys
import types
from pathlib import Path

import numpy as np
import pytest
import soundfile
from support.cli import hybrid
from support.speech import DIGITS, DIGITS_TEXT, pcm

WITH_DIGITS = ("--grammar", "de/digits")


@pytest.fixture
def fake_device(monkeypatch):
    """No microphone. The recorder's process finds the stand-in on its path."""
    folder = Path(__file__).parents[2] / "support" / "fake_device"
    monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
    monkeypatch.setitem(sys.modules, "sounddevice", types.ModuleType("sounddevice"))


@pytest.fixture
def fake_speaker(fake_device, monkeypatch, tmp_path):
    (tmp_path / "said").write_bytes(pcm(1, DIGITS, 1))
    monkeypatch.setenv("FAKE_RECORDING", str(tmp_path / "said"))


def test_a_long_file_and_a_pipe_give_the_same_timed_segments(tmp_path):
    data = pcm(DIGITS, 65, DIGITS, 1)
    soundfile.write(tmp_path / "long.wav", np.frombuffer(data, "<i2"), 16000)
    results = hybrid("listen", tmp_path / "long.wav", *WITH_DIGITS, "--json").objects
    assert [result["meaning"] for result in results] == ["4719", "4719"]
    second = 65 + soundfile.info(DIGITS).duration
    assert results[1]["words"][0]["start"] == pytest.approx(second, abs=0.2)
    assert hybrid("listen", "-", *WITH_DIGITS, "--json", stdin=data).objects == results
    assert "listen" in hybrid("understand", tmp_path / "long.wav", *WITH_DIGITS).err


def test_the_microphone_until_it_is_unplugged(fake_speaker, caplog):
    outcome = hybrid("listen", *WITH_DIGITS)
    assert '"4719"' in outcome.out and "lost" not in caplog.text
    assert outcome.status == 1 and "stopped sending" in outcome.err


def test_an_overflow_is_named_with_its_time(fake_speaker, monkeypatch, caplog):
    monkeypatch.setenv("FAKE_OVERFLOW", "20")
    hybrid("listen", *WITH_DIGITS)
    assert "some audio was lost at 0.4 s: the device's buffer overflowed" in caplog.text


@pytest.mark.parametrize("options", [(), ("--interim",)])
def test_speaking_in_the_console(fake_speaker, options):
    shown = hybrid("console", *WITH_DIGITS, *options, stdin=":speak\n").out
    assert '"4719"' in shown and ("interim" in shown) == bool(options)


def test_no_microphone_says_what_to_do(fake_device, monkeypatch):
    outcome = hybrid("listen", *WITH_DIGITS)
    assert outcome.status == 1 and "connect one" in outcome.err and "arecord" in outcome.err
    assert "--list-devices" in hybrid("listen", *WITH_DIGITS, "--device", "USB").err
    monkeypatch.setitem(sys.modules, "sounddevice", None)
    assert ".[mic]" in hybrid("listen", *WITH_DIGITS).err


def test_interim_results_grow_have_no_meaning_and_change_no_final_one():
    arguments, data = ("listen", "-", *WITH_DIGITS, "--json"), pcm(1, DIGITS, 1)
    *interims, final = hybrid(*arguments, "--interim", stdin=data).objects
    assert [final] == hybrid(*arguments, stdin=data).objects
    assert {(r["status"], r["meaning"], r["confidence"]) for r in interims} == {
        ("interim", None, 0)
    }
    right = [result for result in interims if DIGITS_TEXT.startswith(result["text"])]
    assert len(right) >= 2 and right[0]["end"] < final["words"][-1]["start"]


@pytest.mark.parametrize("options", [("x.wav", "--device", "1"), ("--wake-threshold", "0.5")])
def test_options_that_contradict_or_lack_each_other(options):
    assert hybrid("listen", *options).status == 2
