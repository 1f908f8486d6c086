"""Finding the place at which a speaker began again, and searching the speech from there on.

This only proposes. The judge then checks that what was left out is the sentence's own beginning.
"""

from collections.abc import Callable
from dataclasses import replace

from hybrid.acoustic._phones import SILENCE
from hybrid.acoustic._scores import Frame, FrameScores
from hybrid.confidence._acoustic_fit import FitMeter
from hybrid.search._decoding import Decoding, Hypothesis, Stretch
from hybrid.spotting._spotter import Spotter

Decode = Callable[[FrameScores], Decoding]

_FIRST_PHONES = 4
_PAUSE_SECONDS = 0.1
_LONGEST_START_SECONDS = 3.0
# The least double-normalised log posterior with which the first phones must come again.
_LEAST_CONFIDENCE = -2.0


def after_restart(meter: FitMeter, decode: Decode) -> Decoding | None:
    """The decoding from where the first sounds come again, with the speech before as skipped."""
    if (start := _first_attempt(meter)) is None:
        return None
    decoding = decode(meter.scores.part(slice(start.end, None)))
    hypotheses = tuple(_after(start, hypothesis) for hypothesis in decoding.hypotheses)
    return Decoding(hypotheses, stats=decoding.stats, runners_up=decoding.runners_up)


def _first_attempt(meter: FitMeter) -> Stretch | None:
    scores = meter.scores
    first: list[tuple[str, Frame, Frame]] = []
    for phone, start, end in meter.phone_runs():
        if phone != SILENCE and end - start > 1:
            first.append((phone, start, end))
        is_pause = phone == SILENCE and end - start >= scores.frames(_PAUSE_SECONDS)
        if len(first) == _FIRST_PHONES or (first and is_pause):
            break
    if len(first) < 2:
        return None
    since = first[-1][2]
    later = scores.part(slice(since, since + scores.frames(_LONGEST_START_SECONDS)))
    phones = tuple(phone for phone, _, _ in first)
    match = Spotter(later, "none").spot_sequence([phones], 0, len(later)) if len(later) else None
    if match is None or match.confidence < _LEAST_CONFIDENCE:
        return None
    return Stretch(first[0][1], since + match.start)


def _after(start: Stretch, hypothesis: Hypothesis) -> Hypothesis:
    offset = start.end
    words = (replace(w, start=w.start + offset, end=w.end + offset) for w in hypothesis.words)
    skipped = (replace(s, start=s.start + offset, end=s.end + offset) for s in hypothesis.skipped)
    return replace(hypothesis, words=tuple(words), skipped=(start, *skipped))
