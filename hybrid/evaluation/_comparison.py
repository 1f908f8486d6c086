"""Strategies and decoders side by side on the same frame scores."""

import csv
import io
import math
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from hybrid._error_counts import ErrorCounts, count_errors
from hybrid._manifest import Utterance
from hybrid.acoustic._model import load_model
from hybrid.acoustic._scores import FrameScores
from hybrid.audio._utterances import sample_utterances, samples_of
from hybrid.batch._job import Outcome, Work
from hybrid.evaluation._measures import same_meaning
from hybrid.language.text._words import spoken_words
from hybrid.pipeline._pipeline import Settings, check_languages
from hybrid.pipeline._registry import DECODERS, build_decoder
from hybrid.search._decoding import Decoder
from hybrid.search.island._island_decoder import IslandDecoder

# Two sums of the same scores may differ by this much.
_ROUNDING = 1e-3


class Row(NamedTuple):
    """One contender over a test set. Rates are shares of 1, and counts are means an utterance."""

    name: str
    word_errors: float | None
    search_errors: float | None
    exact_meanings: float | None
    whole_parses: float
    finished: float
    edges: float
    spotter_calls: float
    real_time_factor: float


@dataclass(frozen=True)
class Comparison:
    """Each of `contenders` names a decoder, or a strategy of the island decoder."""

    settings: Settings
    contenders: tuple[str, ...]

    def prepare(self) -> Work:
        grammar = self.settings.load_grammar()
        model = load_model(self.settings.model_file(grammar))
        check_languages(grammar, model)
        referee = IslandDecoder(grammar, model.topology)
        warm_up = model.score(sample_utterances()[0])
        decoders = []
        for name in self.contenders:
            kind, strategy = (name, None) if name in DECODERS else ("island", name)
            # A grammar of its own, so that none gains from the unifications of another.
            own = self.settings.load_grammar()
            decoders.append(build_decoder(kind, own, model.topology, strategy=strategy))
            decoders[-1].decode(warm_up)

        def compare(utterance: Utterance) -> Outcome:
            scores = model.score(samples_of(utterance))
            said = spoken_words(utterance.text, grammar.language)
            runs = [run(each, scores, said, utterance.meaning, referee.score) for each in decoders]
            return {"status": "compared", "runs": runs}

        return compare

    def files(self) -> Iterable[Path]:
        each = (replace(self.settings, strategy=name).files() for name in self.contenders)
        return dict.fromkeys(path for paths in each for path in paths)


def run(
    decoder: Decoder,
    scores: FrameScores,
    said: Sequence[str],
    meaning: Any,
    score: Callable[[FrameScores, Sequence[str]], float],
) -> Outcome:
    """Decode one utterance. It is a search error if what was said has the better `score`."""
    started = time.thread_time()
    decoding = decoder.decode(scores)
    cpu_seconds = time.thread_time() - started
    heard, best = [word.word for word in decoding.words], decoding.best
    missed = heard != said and score(scores, said) > score(scores, heard) + _ROUNDING
    right = bool(best and same_meaning(meaning, best.meaning))
    return {
        "said": list(said),
        "heard": heard,
        "search_error": missed if said else None,
        "exact_meaning": None if meaning is None else right,
        "whole": best is not None,
        "stats": dict(decoding.stats),
        "cpu_seconds": cpu_seconds,
        "audio_seconds": scores.seconds(len(scores)),
    }


def summarise(name: str, runs: Sequence[Outcome]) -> Row:
    """`runs` must not be empty. A measure is None where no run has the reference for it."""

    def share(key: str) -> float | None:
        known = [each[key] for each in runs if each[key] is not None]
        return sum(known) / len(known) if known else None

    def mean(key: str) -> float:
        return sum(each["stats"].get(key, 0) for each in runs) / len(runs)

    counts = sum((count_errors(r["said"], r["heard"]) for r in runs if r["said"]), ErrorCounts())
    cpu, audio = (math.fsum(each[key] for each in runs) for key in ("cpu_seconds", "audio_seconds"))
    return Row(
        name,
        counts.error_rate if counts.length else None,
        share("search_error"),
        share("exact_meaning"),
        share("whole") or 0.0,
        mean("finished"),
        mean("edges"),
        mean("spotter_calls"),
        cpu / audio if audio else 0.0,
    )


def table(rows: Sequence[Row]) -> list[list[str]]:
    """A header and the rows as text, without the measures that none of them has."""
    formats = ("", ".1%", ".1%", ".1%", ".0%", ".0%", ",.0f", ",.0f", ".3f")
    columns = [
        [field.replace("_", " "), *(format(value, form) for value in values)]
        for field, form, *values in zip(Row._fields, formats, *rows, strict=True)
        if None not in values
    ]
    return [list(line) for line in zip(*columns, strict=True)]


def csv_text(rows: Sequence[Row]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(Row._fields)
    for name, *values in rows:
        # A spreadsheet would take such a name for a formula.
        label = f"'{name}" if name.startswith(tuple("=+-@\t\r")) else name
        writer.writerow([label, *(value and round(value, 5) for value in values)])
    return text.getvalue()
