"""Error rates of a test set, with their 95% confidence intervals."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hybrid._error_counts import ErrorCounts, count_errors
from hybrid._manifest import Utterance
from hybrid._result import Status
from hybrid.language.text._words import tokenize

_Z_95 = 1.959964
_RESAMPLES = 2000


@dataclass(frozen=True)
class Trial:
    """One recording: the words or phones that were said, and what became of them."""

    utterance: Utterance
    said: Sequence[str]
    heard: Sequence[str]
    status: Status
    meaning: Any = None
    reason: str | None = None
    audio_seconds: float = 0.0
    cpu_seconds: float = 0.0
    # What `measure_phones` needs besides.
    phones: dict[str, Any] | None = None

    @classmethod
    def failed(cls, utterance: Utterance, reason: str) -> "Trial":
        """A recording that could not be read counts as one in which nothing was heard."""
        return cls(utterance, tokenize(utterance.text), [], "error", reason=reason)

    @cached_property
    def counts(self) -> ErrorCounts:
        return count_errors(self.said, self.heard)

    @property
    def wrong_words(self) -> bool:
        return bool(self.said) and self.counts.errors > 0

    @property
    def wrong_meaning(self) -> bool:
        expected = self.utterance.meaning
        return expected is not None and not same_meaning(expected, self.meaning)


def measure(trials: Sequence[Trial]) -> dict[str, Any]:
    """The report as JSON. A measure is null where no row has the reference that it needs."""
    audio = sum(trial.audio_seconds for trial in trials)
    cpu = sum(trial.cpu_seconds for trial in trials)
    speakers = defaultdict(list)
    for trial in trials:
        speakers[trial.utterance.speaker].append(trial)
    return {
        **_accuracy(trials),
        "statuses": dict(Counter(trial.status for trial in trials)),
        "audio_seconds": round(audio, 2),
        "cpu_seconds": round(cpu, 3),
        "real_time_factor": round(cpu / audio, 4) if audio else None,
        "speakers": {name: _accuracy(own) for name, own in sorted(speakers.items())},
        "mistakes": [_mistake(t) for t in trials if t.wrong_words or t.wrong_meaning],
    }


def same_meaning(expected: Any, given: Any) -> bool:
    """Equality of JSON values, in which `true` is not 1."""
    if isinstance(expected, dict) and isinstance(given, dict):
        same_keys = expected.keys() == given.keys()
        return same_keys and all(same_meaning(expected[key], given[key]) for key in expected)
    if isinstance(expected, list) and isinstance(given, list):
        return len(expected) == len(given) and all(map(same_meaning, expected, given))
    return expected == given and isinstance(expected, bool) == isinstance(given, bool)


def error_rate_interval(counts: Sequence[ErrorCounts]) -> tuple[float, float]:
    """By bootstrap over utterances, since the errors within one are not independent."""
    kinds = Counter((each.errors, each.length) for each in counts)
    table, frequencies = np.array(list(kinds)), np.array(list(kinds.values()))
    draws = np.random.default_rng(0).multinomial(len(counts), frequencies / len(counts), _RESAMPLES)
    errors, lengths = (draws @ table).T
    low, high = np.quantile(errors / np.maximum(lengths, 1), [0.025, 0.975])
    return float(low), float(high)


def wilson_interval(right: int, total: int) -> tuple[float, float]:
    centre = right + _Z_95**2 / 2
    half = _Z_95 * math.sqrt(right * (total - right) / total + _Z_95**2 / 4)
    return max(0.0, centre - half) / (total + _Z_95**2), (centre + half) / (total + _Z_95**2)


def _accuracy(trials: Sequence[Trial]) -> dict[str, Any]:
    counts = [trial.counts for trial in trials if trial.said]
    meanings = [not t.wrong_meaning for t in trials if t.utterance.meaning is not None]
    return {
        "utterances": len(trials),
        "words": _word_measures(counts) if counts else None,
        "sentences": _share([each.errors == 0 for each in counts]),
        "meanings": _share(meanings),
    }


def _word_measures(counts: Sequence[ErrorCounts]) -> dict[str, Any]:
    total = sum(counts, ErrorCounts())
    low, high = error_rate_interval(counts)
    if not total.errors:
        # Resampling cannot find errors that the sample lacks.
        high = wilson_interval(0, total.length)[1]
    return {
        "total": total.length,
        "substitutions": total.substitutions,
        "deletions": total.deletions,
        "insertions": total.insertions,
        "correct_rate": round(total.correct_rate, 4),
        "accuracy": round(total.accuracy, 4),
        "error_rate": round(total.error_rate, 4),
        "interval": [round(low, 4), round(high, 4)],
    }


def _share(verdicts: Sequence[bool]) -> dict[str, Any] | None:
    if not verdicts:
        return None
    right, total = sum(verdicts), len(verdicts)
    return {
        "total": total,
        "correct": right,
        "correct_rate": round(right / total, 4),
        "interval": [round(bound, 4) for bound in wilson_interval(right, total)],
    }


def _mistake(trial: Trial) -> dict[str, Any]:
    return {
        "id": trial.utterance.id,
        "status": trial.status,
        "reason": trial.reason,
        "said": " ".join(trial.said),
        "heard": " ".join(trial.heard),
        "expected_meaning": trial.utterance.meaning,
        "meaning": trial.meaning,
    }
