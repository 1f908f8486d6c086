"""A stand-in for sounddevice, for the faults that a real device does not have on request.

Its microphone delivers the 16-bit samples in the file $FAKE_RECORDING at once, with an overflow
at block $FAKE_OVERFLOW, and is then unplugged. With no such file there is no microphone.
"""

import os
import sys
from pathlib import Path
from types import SimpleNamespace


class PortAudioError(Exception):
    pass


def query_devices(device, kind):
    if "FAKE_RECORDING" not in os.environ:
        raise PortAudioError("Error querying device -1")
    return {"default_samplerate": 16000.0}


class RawInputStream:
    def __init__(self, rate, frames, device, *, callback, **options):
        self._frames, self._callback = frames, callback

    def start(self):
        sys.modules["__main__"]._STALLED_SECONDS = 0.01
        data, size = Path(os.environ["FAKE_RECORDING"]).read_bytes(), 2 * self._frames
        for number, start in enumerate(range(0, len(data), size)):
            status = SimpleNamespace(input_overflow=str(number) == os.getenv("FAKE_OVERFLOW"))
            self._callback(data[start : start + size], self._frames, None, status)
