"""Recognition on a stream: one result for each utterance, as soon as it has ended."""

import logging
import time
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING

from hybrid._result import Result
from hybrid.acoustic._scores import Seconds
from hybrid.audio._endpointing import Endpointer, Segment
from hybrid.audio._reading import SAMPLE_RATE, Samples

if TYPE_CHECKING:
    from hybrid.pipeline._waking import Attention

# Takes an utterance and its start in the stream. Behind a wake word it also gets `scores`.
Recognise = Callable[..., Result]

_INTERIM_STEP: Seconds = 0.3
# Each interim result starts from the utterance's beginning, so late ones come further apart.
_INTERIM_GROWTH = 0.1
# On a slow machine they take at most this share of the time.
_INTERIM_LOAD = 0.5
_SLICE = SAMPLE_RATE // 10


def results_of_stream(
    chunks: Iterable[Samples],
    recognise: Recognise,
    *,
    sketch: Recognise | None = None,
    attention: "Attention | None" = None,
) -> Iterator[Result]:
    """`recognise` runs during the pause that may end an utterance, and `sketch` while it lasts.

    With `attention`, they get only the speech that is meant for us.
    """
    endpointer = Endpointer()
    listener = _StreamListener(recognise, attention)
    interims = sketch and InterimResults(sketch, attention)
    for chunk in _sliced(chunks) if interims else chunks:
        for segment in endpointer.feed(chunk):
            yield from listener.final_results(segment, interims)
        if likely := endpointer.likely():
            listener.result_of(likely)
        elif interims:
            yield from interims.due(endpointer)
    for segment in endpointer.finish():
        yield from listener.final_results(segment, interims)


def _sliced(chunks: Iterable[Samples]) -> Iterator[Samples]:
    """A file comes ten seconds at a time, in which whole utterances would begin and end."""
    return (chunk[at : at + _SLICE] for chunk in chunks for at in range(0, len(chunk), _SLICE))


def _applied(
    recognise: Recognise, segment: Segment, attention: "Attention | None"
) -> Result | None:
    if attention is None:
        return recognise(segment.samples, segment.start / SAMPLE_RATE)
    if (addressed := attention.command_in(segment)) is None:
        return None
    command, scores = addressed
    return recognise(command.samples, command.start / SAMPLE_RATE, scores=scores)


class InterimResults:
    """Sketches the open utterance from time to time."""

    def __init__(self, sketch: Recognise, attention: "Attention | None" = None) -> None:
        self._sketch, self._attention = sketch, attention
        self._due = 0
        self.shown = ""

    def due(self, endpointer: Endpointer) -> Iterator[Result]:
        """A result if it is time for one, and if the words have changed."""
        if endpointer.position < self._due or (segment := endpointer.so_far()) is None:
            return
        began = time.thread_time()
        result = _applied(self._sketch, segment, self._attention)
        grown = _INTERIM_GROWTH * len(segment.samples) / SAMPLE_RATE
        step = max(_INTERIM_STEP, grown, (time.thread_time() - began) / _INTERIM_LOAD)
        self._due = endpointer.position + round(step * SAMPLE_RATE)
        if result and result.text and result.text != self.shown:
            self.shown = result.text
            yield result


class _StreamListener:
    def __init__(self, recognise: Recognise, attention: "Attention | None") -> None:
        self._recognise, self._attention = recognise, attention
        self._latest: dict[tuple[int, int], Result | None] = {}

    def result_of(self, segment: Segment) -> Result | None:
        """Changes no state, since the speaker may yet go on."""
        if segment.span not in self._latest:
            self._latest = {segment.span: _applied(self._recognise, segment, self._attention)}
        return self._latest[segment.span]

    def final_results(self, segment: Segment, interims: InterimResults | None) -> Iterator[Result]:
        result = self.result_of(segment)
        start, end = (sample / SAMPLE_RATE for sample in segment.span)
        is_called = self._attention is not None and self._attention.take(segment)
        if is_called:
            logging.getLogger("hybrid").info("heard the wake word; waiting for the command")
        if result:
            yield result
        elif interims and is_called:
            yield Result(status="interim", start=start, end=end)
        elif interims and interims.shown:
            # Words that were shown must not be left standing without a verdict.
            reason = "the wake word was not said after all"
            yield Result(status="rejected", reason=reason, start=start, end=end)
        if interims:
            interims.shown = ""
