"""Recognition on a stream: one result for each utterance, as soon as it has ended."""

from collections.abc import Callable, Iterable, Iterator

from hybrid._result import Result
from hybrid.acoustic._scores import Seconds
from hybrid.audio._endpointing import Endpointer, Segment
from hybrid.audio._reading import SAMPLE_RATE, Samples


def results_of_stream(
    chunks: Iterable[Samples], recognise: Callable[[Samples, Seconds], Result]
) -> Iterator[Result]:
    """`recognise` takes an utterance and its start. It runs during the pause that may end it."""
    endpointer = Endpointer()
    latest: dict[tuple[int, int], Result] = {}

    def result_of(segment: Segment) -> Result:
        if segment.span not in latest:
            latest.clear()
            latest[segment.span] = recognise(segment.samples, segment.start / SAMPLE_RATE)
        return latest[segment.span]

    for chunk in chunks:
        yield from map(result_of, endpointer.feed(chunk))
        if likely := endpointer.likely():
            result_of(likely)
    yield from map(result_of, endpointer.finish())
