"""Real PortAudio and ALSA, with a device that reads its samples from a named pipe."""

import ctypes.util
import importlib.util
import json
import os
import select
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
import soxr
from support.speech import DIGITS, DIGITS_MEANING, pcm

pytestmark = pytest.mark.skipif(
    sys.platform != "linux"
    or not (ctypes.util.find_library("portaudio") and importlib.util.find_spec("sounddevice")),
    reason="needs Linux, libportaudio2 and sounddevice",
)

# What PortAudio calls the default of a device that takes any rate.
RATE = 44100
PATIENCE = 300
HYBRID = (sys.executable, "-m", "hybrid")


@pytest.fixture
def device(tmp_path, monkeypatch):
    """The pipe behind the device `kitchen`."""
    os.mkfifo(tmp_path / "pipe")
    reading = f'file "/dev/null" infile "{tmp_path / "pipe"}" format raw'
    # PortAudio lists no device unless there is a default.
    (tmp_path / "alsa.conf").write_text(
        f"pcm.kitchen {{ type file slave.pcm {{ type null }} {reading} }}\n"
        "pcm.default { type null }\n"
    )
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(tmp_path / "alsa.conf"))
    monkeypatch.setenv("JACK_NO_START_SERVER", "1")
    pipe = os.open(tmp_path / "pipe", os.O_RDWR)
    yield pipe
    os.close(pipe)


def test_listing_choosing_understanding_and_ctrl_c(device):
    listing = subprocess.run([*HYBRID, "listen", "--list-devices", "--json"], capture_output=True)
    assert "kitchen" in [json.loads(line)["name"] for line in listing.stdout.splitlines()]
    call = [*HYBRID, "listen", "-g", "de/digits", "--json", "--device", "kitch"]
    speech = soxr.resample(np.frombuffer(pcm(1, DIGITS, 2), "<i2"), 16000, RATE)
    done = threading.Event()

    def speak():
        # A device that falls silent for good is taken to be broken, however slow the search is.
        os.write(device, speech.data)
        while not done.wait(0.1):
            os.write(device, bytes(RATE // 10 * 2))

    speaker = threading.Thread(target=speak, daemon=True)
    with subprocess.Popen(call, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            assert any(b"listening" in line for line in process.stderr)
            speaker.start()
            assert select.select([process.stdout], [], [], PATIENCE)[0]
            assert json.loads(process.stdout.readline())["meaning"] == DIGITS_MEANING
            process.send_signal(signal.SIGINT)
            assert (process.wait(PATIENCE), process.stderr.read()) == (130, b"")
        finally:
            done.set()
            process.kill()


HOLDING_THE_LOCK = """
import ctypes, sys
from hybrid.audio._microphone import microphone
with microphone("kitchen") as chunks:
    count = len(next(chunks))
    print(flush=True)
    # Unlike CDLL, PyDLL keeps the interpreter's lock during a call.
    ctypes.PyDLL(None).getchar()
    while count < 9.5 * 16000:
        count += len(next(chunks))
"""


def test_recording_goes_on_while_the_interpreter_is_held(device):
    """The pipe holds less than a second, so the write ends only if the device is being read."""
    call, pipe = [sys.executable, "-c", HOLDING_THE_LOCK], subprocess.PIPE
    writer = threading.Thread(target=os.write, args=(device, bytes(10 * 2 * RATE)), daemon=True)
    with subprocess.Popen(call, stdin=pipe, stdout=pipe, stderr=pipe) as process:
        try:
            os.write(device, bytes(RATE // 2))
            assert process.stdout.readline()
            writer.start()
            writer.join(PATIENCE)
            assert not writer.is_alive()
            assert process.communicate(b"\n", PATIENCE) == (b"", b"")
        finally:
            process.kill()
