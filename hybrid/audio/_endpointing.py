"""Finds utterances in an endless stream, by their level above the noise, in constant memory."""

import bisect
import math
from collections import deque
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hybrid.audio._reading import SAMPLE_RATE, Samples

_FRAME = 320
_PER_SECOND = SAMPLE_RATE // _FRAME

# In frames. A pause of _PAUSE is the endpoint; an utterance keeps _LEAD before and _TAIL after it.
_PAUSE = 35
_LEAD = 15
_TAIL = 15
_LEAST_SPEECH = 4
_LONGEST = 20 * _PER_SECOND
_NOISE_MEMORY = 5 * _PER_SECOND
# Speech may start at the first sample, so nothing is decided until some noise has been heard.
_WARM_UP = _PER_SECOND

# In dB. The noise is a low quantile of the recent levels.
_NOISE_QUANTILE = 0.15
_ABOVE_NOISE = 10.0
_BELOW_PEAK = 30.0
_QUIETEST = -85.0
_STEADY = 3.0

_TAPER = np.hanning(_FRAME).astype(np.float32)
# Bands in Hz. Vowels are loudest above hum and below clatter and hiss.
_VOWELS = slice(150 // _PER_SECOND, 750 // _PER_SECOND)
_SPEECH = slice(200 // _PER_SECOND, 4000 // _PER_SECOND)


@dataclass(frozen=True, eq=False)
class Segment:
    """An utterance whose first sample is number `start` of the stream."""

    start: int
    samples: Samples

    @property
    def span(self) -> tuple[int, int]:
        return self.start, self.start + len(self.samples)


class Endpointer:
    """Takes mono samples at 16 kHz. How they are cut into chunks has no effect."""

    def __init__(self) -> None:
        self._remainder = np.zeros(0, np.float32)
        self._noise = _NoiseFloor()
        # The frames from number _first on, and their levels. Those before _next are judged.
        self._frames: list[Samples] = []
        self._levels: list[float] = []
        self._first = self._next = 0
        # The frames of the open utterance that count as speech, and its highest levels.
        self._speech: list[int] = []
        self._loudest: list[float] = []

    def feed(self, samples: Samples) -> list[Segment]:
        """The utterances that have ended."""
        joined = np.concatenate([self._remainder, samples])
        whole = len(joined) // _FRAME * _FRAME
        frames, self._remainder = joined[:whole].reshape(-1, _FRAME), joined[whole:]
        ended = []
        for frame, level in zip(frames, _levels(frames, _VOWELS).tolist(), strict=True):
            self._frames.append(frame)
            self._levels.append(level)
            self._noise.add(level)
            if self._first + len(self._frames) >= _WARM_UP:
                ended += self._judge_new_frames()
        return ended

    def finish(self) -> list[Segment]:
        """The utterances that the end of the stream ends."""
        ended = self._judge_new_frames()
        return ended + self._close(self._speech[-1] + 1 + _TAIL) if self._speech else ended

    def likely(self) -> Segment | None:
        """The next utterance, should the present pause go on. Work on it can begin early."""
        if len(self._speech) < _LEAST_SPEECH or self._next <= self._speech[-1] + _TAIL:
            return None
        return self._segment(self._speech[-1] + 1 + _TAIL)

    def so_far(self) -> Segment | None:
        """The utterance that is going on, up to the present."""
        return self._segment(self._next) if len(self._speech) >= _LEAST_SPEECH else None

    @property
    def position(self) -> int:
        """The number of samples that have been judged."""
        return self._next * _FRAME

    def _judge_new_frames(self) -> list[Segment]:
        ended = []
        while self._next < self._first + len(self._frames):
            self._judge(self._next)
            self._next += 1
            if not self._speech:
                self._forget_before(self._next - _LEAD)
            elif self._next > self._speech[-1] + _PAUSE:
                ended += self._close(self._speech[-1] + 1 + _TAIL)
            elif self._next - self._first >= _LONGEST:
                ended += self._close(self._quietest_moment())
        return ended

    def _judge(self, frame: int) -> None:
        level = self._levels[frame - self._first]
        # The peak is the level of several frames, so that a click does not set it.
        peak = self._loudest[0] if len(self._loudest) == 2 * _LEAST_SPEECH else -math.inf
        if level > max(self._noise.level + _ABOVE_NOISE, peak - _BELOW_PEAK, _QUIETEST):
            self._speech.append(frame)
            self._loudest = sorted([*self._loudest, level])[-2 * _LEAST_SPEECH :]

    def _quietest_moment(self) -> int:
        """Where to cut speech that makes no pause: the middle of its quietest 0.2 seconds."""
        skipped, width = _LONGEST // 4, _PER_SECOND // 5
        sums = np.convolve(self._levels[skipped:_LONGEST], np.ones(width), "valid")
        return self._first + skipped + int(np.argmin(sums)) + width // 2

    def _close(self, end: int) -> list[Segment]:
        spoken = bisect.bisect_left(self._speech, end)
        ended = [self._segment(end)] if spoken >= _LEAST_SPEECH else []
        self._speech, self._loudest = self._speech[spoken:], []
        self._forget_before(end)
        return ended

    def _segment(self, end: int) -> Segment:
        return Segment(self._first * _FRAME, np.concatenate(self._frames[: end - self._first]))

    def _forget_before(self, frame: int) -> None:
        count = max(0, frame - self._first)
        del self._frames[:count], self._levels[:count]
        self._first += count


def is_steady(samples: Samples) -> bool:
    """Whether the level never moves, as in silence, hiss or hum, and never in speech."""
    levels = _levels(samples[: len(samples) // _FRAME * _FRAME].reshape(-1, _FRAME), _SPEECH)
    if len(levels) < _PER_SECOND // 2:
        return bool(np.ptp(samples) == 0)
    width = _PER_SECOND // 10
    return bool(np.ptp(np.convolve(levels, np.ones(width) / width, "valid")) < _STEADY)


class _NoiseFloor:
    def __init__(self) -> None:
        self._recent: deque[float] = deque()
        self._ranked: list[float] = []

    def add(self, level: float) -> None:
        self._recent.append(level)
        bisect.insort(self._ranked, level)
        if len(self._recent) > _NOISE_MEMORY:
            del self._ranked[bisect.bisect_left(self._ranked, self._recent.popleft())]

    @property
    def level(self) -> float:
        return self._ranked[int(_NOISE_QUANTILE * len(self._ranked))]


def _levels(frames: NDArray[np.float32], bins: slice) -> NDArray[np.float64]:
    """Each frame's power in a band of FFT bins, in dB below full scale.

    `frames` has the shape (frames, _FRAME), and the result (frames,).
    """
    centred = frames - frames.mean(axis=1, keepdims=True)
    band = np.fft.rfft(centred * _TAPER, norm="ortho")[:, bins]
    power = 2 * np.square(np.abs(band), dtype=np.float64).sum(axis=1) / np.square(_TAPER).sum()
    return 10 * np.log10(power + 1e-12)
