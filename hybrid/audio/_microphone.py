"""A microphone, which a process of its own records (`_recorder.py`)."""

import logging
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

from hybrid._errors import HybridError, missing_extra
from hybrid.audio import _recorder
from hybrid.audio._reading import Samples
from hybrid.audio._streams import PcmFormat, mono_stream

_READ_BYTES = 1 << 20
_OTHER_WAY = "Or pipe audio in: arecord -f S16_LE -r 16000 | hybrid listen"

Message = tuple[bytes, bytes]


def input_devices() -> list[dict[str, Any]]:
    """Each device that can record: its `number`, `name`, `system`, `rate` and `is_default`."""
    sounddevice = _sounddevice()
    return [
        {
            "number": number,
            "name": device["name"],
            "system": sounddevice.query_hostapis(device["hostapi"])["name"],
            "rate": round(device["default_samplerate"]),
            "is_default": number == sounddevice.default.device[0],
        }
        for number, device in enumerate(sounddevice.query_devices())
        if device["max_input_channels"] > 0
    ]


@contextmanager
def microphone(device: str | None = None) -> Iterator[Iterator[Samples]]:
    """Endless chunks of mono samples at 16 kHz. Recording starts with the first one asked for.

    `device` is a number of `input_devices` or a part of a name.
    """
    _sounddevice()
    # -P keeps the recorder's folder off the import path. In its own session it gets no Ctrl-C.
    command = [sys.executable, "-P", _recorder.__file__, *([device] if device else [])]
    pipe, silenced = subprocess.PIPE, subprocess.DEVNULL
    with subprocess.Popen(
        command, 0, None, pipe, pipe, silenced, start_new_session=True
    ) as process:
        try:
            assert process.stdin and process.stdout
            batches = _batches(process.stdout)
            kind, content = next(batches)[0]
            if kind != _recorder.RATE:
                raise _cannot_open(device, content.decode())
            pcm = PcmFormat(float(content))
            yield mono_stream(_audio(process.stdin, batches, pcm), pcm)
        finally:
            process.kill()


def _cannot_open(device: str | None, cause: str) -> HybridError:
    if device:
        advice = "`hybrid listen --list-devices` shows the choices"
        return HybridError(f"the device {device!r} cannot be opened ({cause}): {advice}")
    advice = "connect one and make it the default input, or choose one with --device"
    return HybridError(f"no microphone can be opened ({cause}): {advice}.\n{_OTHER_WAY}")


def _batches(pipe: IO[bytes]) -> Iterator[list[Message]]:
    """The recorder's messages, all that have come in at once, so that a late reader catches up."""
    held, header = b"", _recorder.HEADER
    while arrived := pipe.read(_READ_BYTES):
        held, batch = held + arrived, []
        while len(held) >= header.size:
            kind, length = header.unpack_from(held)
            if len(held) < (end := header.size + length):
                break
            batch.append((kind, held[header.size : end]))
            held = held[end:]
        if batch:
            yield batch
    yield [(_recorder.FAILED, b"the process that records it has ended")]


def _audio(control: IO[bytes], batches: Iterator[list[Message]], pcm: PcmFormat) -> Iterator[bytes]:
    # If the recorder is gone, its messages say so.
    with suppress(OSError):
        control.write(b"\n")
    seconds = 0.0
    for batch in batches:
        for kind, content in batch:
            if kind == _recorder.AUDIO:
                seconds += len(content) / pcm.frame_bytes / pcm.rate
            elif kind == _recorder.LOST:
                warning = "some audio was lost at %.1f s: %s"
                logging.getLogger("hybrid").warning(warning, seconds, content.decode())
        yield b"".join(content for kind, content in batch if kind == _recorder.AUDIO)
        if batch[-1][0] == _recorder.FAILED:
            raise HybridError(f"the microphone does not work ({batch[-1][1].decode()})")


def _sounddevice() -> Any:
    try:
        import sounddevice
    except ImportError as error:
        advice = missing_extra("sounddevice", "mic", "the microphone")
        raise HybridError(f"{advice}.\n{_OTHER_WAY}") from error
    except OSError as error:
        raise HybridError(
            "the microphone needs the PortAudio library: on Debian and Ubuntu, "
            f"run sudo apt install libportaudio2.\n{_OTHER_WAY}"
        ) from error
    return sounddevice
