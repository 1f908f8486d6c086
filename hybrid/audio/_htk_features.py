"""HTK's MFCCs with the default settings of Julius, for models that pass between it and us."""

import re
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from hybrid.audio._features import HOP, Features, with_deltas
from hybrid.audio._reading import SAMPLE_RATE, Samples

_WINDOW = 400
_FFT = 512
_CHANNELS = 24
_LIFTER = 22
_PRE_EMPHASIS = np.float32(0.97)
_FULL_SCALE = np.float32(32768)


class HtkKind(NamedTuple):
    """A parameter kind such as MFCC_E_D_N_Z: its qualifier letters and its number of cepstra."""

    qualifiers: frozenset[str]
    cepstra: int

    @classmethod
    def parse(cls, name: str, size: int) -> "HtkKind":
        """Raises ValueError for a kind that cannot be computed here, with vectors of that size."""
        if not re.fullmatch(r"MFCC(_[E0DANZCK])*", name):
            raise ValueError(f"the features {name} are not MFCC with some of _E _0 _D _A _N _Z")
        qualifiers = frozenset(name.split("_")[1:])
        levels = len(qualifiers & {"E", "0"})
        static, rest = divmod(size + ("N" in qualifiers), 1 + len(qualifiers & {"D", "A"}))
        if ("D" not in qualifiers and qualifiers & {"A", "N"}) or ("N" in qualifiers) > levels:
            raise ValueError(f"the features {name} have _A or _N without what these build on")
        if rest or not 0 < static - levels <= _CHANNELS:
            raise ValueError(f"the features {name} cannot have {size} dimensions")
        return cls(qualifiers, static - levels)


def htk_features(samples: Samples, kind: HtkKind) -> Features:
    """HTK has whole windows only. Its first and last frame are repeated to give our frame count."""
    count = max(1, -(-len(samples) // HOP))
    scaled = np.pad(samples, (0, max(0, _WINDOW - len(samples)))) * _FULL_SCALE
    static = _static(sliding_window_view(scaled, _WINDOW)[::HOP], kind)
    rows = with_deltas(static, orders=len(kind.qualifiers & {"D", "A"}))
    if "N" in kind.qualifiers:
        rows = np.delete(rows, static.shape[1] - 1, axis=1)
    return rows[np.clip(np.arange(count) - 1, 0, len(rows) - 1)]


def _static(windows: Features, kind: HtkKind) -> Features:
    """Cepstra, then c0 and the log energy if the kind has them, of windows (frames, _WINDOW)."""
    previous = np.column_stack([windows[:, 0], windows[:, :-1]])
    frames = (windows - _PRE_EMPHASIS * previous) * np.hamming(_WINDOW).astype(np.float32)
    bands = np.log(np.maximum(np.abs(np.fft.rfft(frames, _FFT)) @ _filters(), 1))
    orders = np.array([*range(1, kind.cepstra + 1), *[0] * ("0" in kind.qualifiers)])
    cosines = np.cos(np.outer(np.arange(_CHANNELS) + 0.5, orders) * np.pi / _CHANNELS)
    lifter = 1 + _LIFTER / 2 * np.sin(np.pi * orders / _LIFTER)
    cepstra = bands @ (cosines * lifter * np.sqrt(2 / _CHANNELS)).astype(np.float32)
    if "Z" in kind.qualifiers:
        cepstra -= cepstra.mean(axis=0)
    if "E" not in kind.qualifiers:
        return cepstra
    return np.column_stack([cepstra, np.log(np.maximum(np.square(frames).sum(axis=1), 1))])


@cache
def _filters() -> NDArray[np.float32]:
    mel = np.log1p(np.fft.rfftfreq(_FFT, 1 / SAMPLE_RATE) / 700)
    distance = mel[:, None] * (_CHANNELS + 1) / mel[-1] - np.arange(1, _CHANNELS + 1)
    return np.maximum(0, 1 - np.abs(distance)).astype(np.float32)
