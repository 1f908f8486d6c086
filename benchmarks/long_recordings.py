"""`spot` and `align` on real recordings joined to an hour: CPU time, memory and word times."""

import argparse
import json
import tempfile
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path

import numpy as np
import soundfile
from _common import ScoreCache, corpus, load, print_table, run_hybrid

from hybrid.audio._reading import SAMPLE_RATE
from hybrid.spotting._alignment import align
from hybrid.spotting._transcripts import pronounced

KEYWORD = "Mitfahrgelegenheit"


def write_recording(folder: Path, minutes: float, cache: ScoreCache) -> tuple[np.ndarray, int]:
    """The middle of each word as its own clip gives it, and how often the keyword is said."""
    middles, sentences, position = [], [], 0
    with soundfile.SoundFile(folder / "long.flac", "w", SAMPLE_RATE, 1) as file:
        for row in cycle(corpus("de/commonvoice-dev")):
            if position >= 60 * minutes * SAMPLE_RATE:
                break
            samples, scores = load(row), cache.of(row)
            words = align(scores, [variants for _, variants in pronounced(row.text, "de")]).words
            middles.append(position / SAMPLE_RATE + scores.frame_seconds * np.mean(words, axis=1))
            file.write(0.5 * samples / np.abs(samples).max())
            sentences.append(row.text)
            position += len(samples)
    (folder / "long.txt").write_text("\n".join(sentences), encoding="utf-8")
    return np.concatenate(middles), sum(KEYWORD in sentence for sentence in sentences)


def rows(model: str, lengths: list[float]) -> Iterator[tuple[object, ...]]:
    cache = ScoreCache(model)
    for minutes in lengths:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            middles, count = write_recording(folder, minutes, cache)
            spot = run_hybrid("spot", folder / "long.flac", KEYWORD, "--model", model, "--json")
            timed = run_hybrid("align", folder / "long.flac", folder / "long.txt", "--model", model)
        found = [(word["start"] + word["end"]) / 2 for word in json.loads(timed.output)["words"]]
        near = f"{np.mean(np.abs(found - middles) <= 0.1):.1%} of {len(found)} words within 0.1 s"
        hits = f"{len(json.loads(spot.output)['hits'])} hits, for {count} occurrences"
        for command, run, outcome in (("spot", spot, hits), ("align", timed, near)):
            yield (
                f"`{command}`",
                f"{minutes:g}",
                f"{run.cpu:.0f} s",
                f"{run.megabytes:.0f} MB",
                outcome,
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default="de")
    parser.add_argument("--minutes", type=float, nargs="+", default=[6, 60])
    arguments = parser.parse_args()
    header = ("Command", "Minutes", "CPU", "Peak memory", "Outcome")
    print_table(header, rows(arguments.model, arguments.minutes))


if __name__ == "__main__":
    main()
