"""espeak-ng through ctypes: guessed pronunciations, and synthetic speech for training."""

import ctypes
import os
import re
import threading
from functools import cache
from typing import TYPE_CHECKING

from hybrid._errors import HybridError

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

# Constants of espeak-ng's speak_lib.h.
_OUTPUT_SYNCHRONOUS = 2
_DO_NOT_EXIT = 0x8000
_UTF8 = 1
_IPA = 2
_POSITION_CHARACTER = 1
_RATE, _PITCH, _RANGE = 1, 3, 4

# espeak-ng cuts the path of its data off after so many bytes.
_LONGEST_PATH = 159

_SampleCallback = ctypes.CFUNCTYPE(
    ctypes.c_int, ctypes.POINTER(ctypes.c_short), ctypes.c_int, ctypes.c_void_p
)
_LANGUAGE_SWITCH = re.compile(r"\([a-z-]+\)")

# The library keeps its voice and buffers in global variables.
_lock = threading.Lock()


class _Library:
    def __init__(self) -> None:
        import espeakng_loader

        try:
            self.c = ctypes.CDLL(espeakng_loader.get_library_path())
            data = os.fsencode(self._within_reach(espeakng_loader.get_data_path()))
        except (OSError, RuntimeError) as error:
            raise HybridError(f"espeak-ng cannot be loaded: {error}") from error
        self.sample_rate: int = self.c.espeak_Initialize(_OUTPUT_SYNCHRONOUS, 0, data, _DO_NOT_EXIT)
        if self.sample_rate <= 0:
            raise HybridError(f"espeak-ng cannot read its data in {os.fsdecode(data)}")
        self.c.espeak_TextToPhonemes.restype = ctypes.c_char_p
        self.voice = ""
        self.chunks: list[bytes] = []
        self._callback = _SampleCallback(self._collect)
        self.c.espeak_SetSynthCallback(self._callback)

    def _within_reach(self, data: str) -> str:
        """The folder itself, or a link with a shorter path that lasts as long as the process."""
        if len(os.fsencode(data)) <= _LONGEST_PATH:
            return data
        import shutil
        import tempfile

        self._folder = tempfile.TemporaryDirectory(prefix="hybrid-")
        link = os.path.join(self._folder.name, "espeak-ng-data")
        if len(os.fsencode(link)) > _LONGEST_PATH:
            raise HybridError(
                f"espeak-ng takes paths of up to {_LONGEST_PATH} bytes, and both {data} and the "
                "temporary folder are longer: set TMPDIR to a shorter one"
            )
        try:
            os.symlink(os.path.abspath(data), link, target_is_directory=True)
        except OSError:
            # Windows lets only some users make links.
            shutil.copytree(data, link)
        return link

    def _collect(self, samples: "ctypes._Pointer[ctypes.c_short]", count: int, _: int) -> int:
        if count > 0:
            self.chunks.append(ctypes.string_at(samples, 2 * count))
        return 0

    def choose(self, voice: str) -> None:
        if voice != self.voice and self.c.espeak_SetVoiceByName(voice.encode()) != 0:
            raise HybridError(f"espeak-ng has no voice {voice!r}")
        self.voice = voice


_library = cache(_Library)


def transcribe(text: str, voice: str) -> str:
    """The IPA that `voice` would speak, without the marks of its language switches."""
    encoded = ctypes.create_string_buffer(text.encode(errors="replace"))
    rest = ctypes.c_void_p(ctypes.addressof(encoded))
    clauses = []
    with _lock:
        library = _library()
        library.choose(voice)
        while rest.value:
            clauses.append(library.c.espeak_TextToPhonemes(ctypes.byref(rest), _UTF8, _IPA) or b"")
    return _LANGUAGE_SWITCH.sub("", b" ".join(clauses).decode(errors="ignore"))


def synthesise(
    text: str, voice: str, *, rate: int = 175, pitch: int = 50, pitch_range: int = 50
) -> "tuple[NDArray[np.int16], int]":
    """Samples and their rate.

    `voice` is a language with an optional variant (`de+m3`), `rate` is in words a minute, and
    `pitch` and `pitch_range` run from 0 to 99.
    """
    import numpy as np

    encoded = text.encode(errors="replace") + b"\0"
    with _lock:
        library = _library()
        library.choose(voice)
        for parameter, value in ((_RATE, rate), (_PITCH, pitch), (_RANGE, pitch_range)):
            library.c.espeak_SetParameter(parameter, int(value), 0)
        library.chunks.clear()
        size = ctypes.c_size_t(len(encoded))
        if library.c.espeak_Synth(encoded, size, 0, _POSITION_CHARACTER, 0, _UTF8, None, None):
            raise HybridError(f"espeak-ng cannot speak {text!r}")
        return np.frombuffer(bytearray().join(library.chunks), np.int16), library.sample_rate
