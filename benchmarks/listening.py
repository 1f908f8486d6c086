"""`listen` on recordings joined into a stream: accuracy, delay, and memory over an hour."""

import argparse
import json
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import soundfile
from _common import add_noise, corpus, load, print_table, run_hybrid, shared

from hybrid import Recognizer, Result
from hybrid._error_counts import count_errors
from hybrid._manifest import Utterance
from hybrid.audio._endpointing import Endpointer
from hybrid.evaluation._measures import same_meaning
from hybrid.language.text._words import spoken_words

RATE, CHUNK, GAP = 16_000, 320, 1.5
TASKS = (
    ("de/digits-dev", "de/digits"),
    ("en/coffee-dev", "en/coffee"),
    ("de/kerstin-dev", "de/sentences"),
)


def join(clips: list[np.ndarray], snr: float | None) -> tuple[np.ndarray, list[slice]]:
    """The clips at one level with a gap after each, in kitchen noise if `snr` is given."""
    gap = np.zeros(round(GAP * RATE), np.float32)
    stream = np.concatenate([part for c in clips for part in (0.3 * c / np.abs(c).max(), gap)])
    starts = np.cumsum([0] + [len(clip) + len(gap) for clip in clips])
    places = [slice(start, start + len(clip)) for start, clip in zip(starts, clips, strict=False)]
    return stream if snr is None else add_noise(stream, snr), places


def listen_live(recognizer: Recognizer, stream: np.ndarray) -> tuple[list[Result], list[float]]:
    """The results, and how long after its endpoint each came.

    The clock is simulated: it waits for each chunk's time, and else runs with the CPU time.
    """
    waited = -time.process_time()
    pieces = [stream[start : start + CHUNK] for start in range(0, len(stream), CHUNK)]
    arrivals = [(index + 1) * CHUNK / RATE for index in range(len(pieces))]

    def chunks() -> Iterator[np.ndarray]:
        nonlocal waited
        for piece, arrival in zip(pieces, arrivals, strict=True):
            waited = max(waited, arrival - time.process_time())
            yield piece

    timed = [(result, waited + time.process_time()) for result in recognizer.listen(chunks(), RATE)]
    endpointer = Endpointer()
    ends = [at for piece, at in zip(pieces, arrivals, strict=True) for _ in endpointer.feed(piece)]
    delays = [given - end for (_, given), end in zip(timed, ends, strict=False)]
    return [result for result, _ in timed], delays


def score(utterances: list[Utterance], answers: list[list[Result]]) -> str:
    """Exact meanings where the corpus has them, and else word errors. Rejected text is dropped."""
    pairs = list(zip(utterances, answers, strict=True))
    if utterances[0].meaning is not None:
        meanings = [(u.meaning, [r.meaning for r in own if r.meaning]) for u, own in pairs]
        right = sum(same_meaning([meant], given) for meant, given in meanings)
        return f"{right / len(pairs):.1%} meanings right"
    said = " ".join(utterance.text for utterance in utterances)
    heard = " ".join(r.text for own in answers for r in own if r.status != "rejected")
    counts = count_errors(spoken_words(said, "de"), spoken_words(heard, "de"))
    return f"{counts.error_rate:.1%} word errors"


def stream_rows(name: str, grammar: str, limit: int) -> Iterator[tuple[object, ...]]:
    words = shared("corpora", name) / "vocabulary.txt"
    recognizer = Recognizer(grammar, vocabulary=words if words.exists() else None)
    utterances = corpus(name, limit)
    clips = [load(utterance) for utterance in utterances]
    for snr in (None, 12):
        stream, places = join(clips, snr)
        # In this order, so that the delays do not profit from what the parser has memoised.
        recognizer.understand(clips[0], RATE)
        results, delays = listen_live(recognizer, stream)
        cut = [[recognizer.understand(stream[place], RATE)] for place in places]
        middles = np.array([place.start + place.stop for place in places]) / (2 * RATE)
        found: list[list[Result]] = [[] for _ in places]
        for result in results:
            found[np.abs(middles - (result.start + result.end) / 2).argmin()].append(result)
        median, high = (f"{1000 * delay:.0f} ms" for delay in np.quantile(delays, [0.5, 0.95]))
        noise = "none" if snr is None else f"{snr} dB"
        yield name, noise, score(utterances, cut), score(utterances, found), median, high


def long_rows() -> Iterator[tuple[object, ...]]:
    """A spoken digit every ten seconds, over faint hiss."""
    clips = [load(utterance) for utterance in corpus("de/digits-dev", 30)]
    random = np.random.default_rng(0)
    for minutes in (1, 60):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "long.wav")
            with soundfile.SoundFile(path, "w", RATE, 1) as file:
                for number in range(6 * minutes):
                    clip, block = clips[number % len(clips)], random.normal(0, 1e-3, 10 * RATE)
                    block[RATE : RATE + len(clip)] += 0.3 * clip / np.abs(clip).max()
                    file.write(block)
            run = run_hybrid("listen", path, "--grammar", "de/digits", "--json")
        found = len([json.loads(line) for line in run.output.splitlines()])
        yield minutes, 6 * minutes, found, f"{run.cpu:.1f} s", f"{run.megabytes:.0f} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("grammars", nargs="*", default=[grammar for _, grammar in TASKS])
    parser.add_argument("--limit", type=int, default=30, help="recordings from each corpus")
    parser.add_argument("--long", action="store_true", help="try an hour instead")
    arguments = parser.parse_args()
    if arguments.long:
        print_table(("Minutes", "Utterances", "Found", "CPU", "Peak memory"), long_rows())
        return
    tasks = [task for task in TASKS if task[1] in arguments.grammars]
    header = (
        "Corpus",
        "Noise",
        "Cut as published",
        "Found by listen",
        "Median delay",
        "95% within",
    )
    print_table(header, (row for task in tasks for row in stream_rows(*task, arguments.limit)))


if __name__ == "__main__":
    main()
