"""Word errors of strangers, as recorded and through measured rooms that training has not heard."""

import argparse

import numpy as np
from _common import corpus, load, print_table, shared
from scipy.signal import fftconvolve

from hybrid import Recognizer
from hybrid._error_counts import ErrorCounts, count_errors
from hybrid.acoustic.encoder import _encoder
from hybrid.audio._reading import SAMPLE_RATE
from hybrid.batch._job import single_threaded
from hybrid.language.text._words import spoken_words
from hybrid.training.network._surroundings import recorded_rooms, recordings_in

SET = "de/commonvoice-dev"


def errors(recognizer, utterance, room=None) -> ErrorCounts:
    samples = load(utterance)
    if room is not None:
        samples = fftconvolve(samples, room)[: len(samples)]
        samples = (0.5 * samples / np.abs(samples).max()).astype(np.float32)
    result = recognizer.understand(samples, SAMPLE_RATE)
    best = result.alternatives[0].text if result.alternatives else result.text
    return count_errors(spoken_words(utterance.text, "de"), spoken_words(best, "de"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default="de")
    parser.add_argument("--limit", type=int, help="recordings")
    parser.add_argument("--once", action="store_true", help="never take echoes out")
    given = parser.parse_args()
    if given.once:
        _encoder.without_echoes = lambda samples: None
    vocabulary = shared("corpora", SET, "vocabulary.txt")
    recognizer = Recognizer("de/sentences", model=given.model, vocabulary=vocabulary, threshold=0)
    folders, utterances = [str(shared("corpora", "rooms-dev"))], corpus(SET, given.limit)
    rooms, counts = recorded_rooms(folders), {}
    for number, (path, room) in enumerate(zip(recordings_in(folders), rooms, strict=True)):
        own = utterances[number :: len(rooms)]
        counts[path.stem] = [
            sum((errors(recognizer, utterance, through) for utterance in own), ErrorCounts())
            for through in (None, room)
        ]
    counts["all"] = [sum(column, ErrorCounts()) for column in zip(*counts.values(), strict=True)]
    print_table(
        ("Room", "Words", "Word errors as recorded", "Through the room"),
        [(name, c[0].length, *(f"{e.error_rate:.1%}" for e in c)) for name, c in counts.items()],
    )


if __name__ == "__main__":
    with single_threaded():
        main()
