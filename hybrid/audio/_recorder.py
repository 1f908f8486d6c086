"""The process that records from a microphone: `python _recorder.py [DEVICE]`.

PortAudio calls Python for each block, and drops audio if that call has to wait. A search can hold
the interpreter's lock for longer than any device's buffer lasts, so this program has its own.
It imports nothing of hybrid's, to start at once.

It writes messages to stdout, each a HEADER (kind, length) and its content. It opens the device,
sends RATE, and records from the first byte on stdin until stdin closes.
"""

import ctypes.util
import os
import queue
import struct
import sys
import threading
from typing import Any

HEADER = struct.Struct("<cI")
# AUDIO is 16-bit mono. The others are text: the rate in Hz, why audio was lost, and what failed.
RATE, AUDIO, LOST, FAILED = b"R", b"A", b"L", b"F"

_BLOCK_SECONDS = 0.02
# The device's buffer covers the moments in which other programs have all the cores.
_BUFFER_BLOCKS = 16
# Blocks are sent some at a time, since waking the listener costs more than handling one.
_BLOCKS_A_MESSAGE = 5
_BACKLOG_SECONDS = 600
_STALLED_SECONDS = 5

Messages = queue.SimpleQueue[tuple[bytes, bytes]]


def _record(device: int | str | None) -> None:
    import sounddevice

    messages: Messages = queue.SimpleQueue()
    try:
        rate = sounddevice.query_devices(device, "input")["default_samplerate"]
        stream = sounddevice.RawInputStream(
            rate,
            round(rate * _BLOCK_SECONDS),
            device,
            channels=1,
            dtype="int16",
            latency=_BLOCK_SECONDS * (_buffer_blocks() - 1),
            callback=_Receiver(messages),
        )
        _send(RATE, str(rate).encode())
        if not os.read(sys.stdin.fileno(), 1):
            return
        threading.Thread(target=_end_with_parent, daemon=True).start()
        stream.start()
        while True:
            _send(*messages.get(timeout=_STALLED_SECONDS))
    except (sounddevice.PortAudioError, ValueError) as error:
        _send(FAILED, str(error).encode(errors="replace"))
    except queue.Empty:
        _send(FAILED, b"it has stopped sending audio")


def _buffer_blocks() -> int:
    """Left to itself, PortAudio splits a buffer in four, and a long one would delay the audio."""
    try:
        ctypes.CDLL(ctypes.util.find_library("portaudio")).PaAlsa_SetNumPeriods(_BUFFER_BLOCKS)
    except (OSError, AttributeError, TypeError):
        return _BUFFER_BLOCKS // 2
    return _BUFFER_BLOCKS


class _Receiver:
    """PortAudio's callback. It only queues, since a write waits while the pipe is full."""

    def __init__(self, messages: Messages) -> None:
        self._messages = messages
        self._blocks: list[bytes] = []
        self._is_dropping = False

    def __call__(self, data: Any, frames: int, time: object, status: Any) -> None:
        if status.input_overflow:
            self._messages.put((LOST, b"the device's buffer overflowed"))
        self._blocks.append(bytes(data))
        if len(self._blocks) == _BLOCKS_A_MESSAGE:
            self._queue(b"".join(self._blocks))
            self._blocks.clear()

    def _queue(self, audio: bytes) -> None:
        # Once it drops, it goes on until half has been taken, so that there is one gap, not many.
        room = (
            _BACKLOG_SECONDS
            / (_BLOCK_SECONDS * _BLOCKS_A_MESSAGE)
            / (2 if self._is_dropping else 1)
        )
        was_dropping, self._is_dropping = self._is_dropping, self._messages.qsize() >= room
        if not self._is_dropping:
            self._messages.put((AUDIO, audio))
        elif not was_dropping:
            self._messages.put((LOST, b"recognition fell ten minutes behind"))


def _send(kind: bytes, content: bytes) -> None:
    sys.stdout.buffer.write(HEADER.pack(kind, len(content)) + content)
    sys.stdout.buffer.flush()


def _end_with_parent() -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    os._exit(0)


if __name__ == "__main__":
    named = sys.argv[1] if len(sys.argv) > 1 else None
    _record(int(named) if named and named.isdecimal() else named)
    # Closing a device that has stalled can hang.
    os._exit(0)
