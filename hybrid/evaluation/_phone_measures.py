"""The measures of the phonetic typewriter (Singer and Takami, section 3.3)."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

from hybrid._error_counts import ErrorCounts, count_errors
from hybrid.evaluation._measures import Trial, measure

# In Japanese, a phone that sound alone cannot tell from nothing before these others.
_INAUDIBLE_BEFORE = {"Q": {"p", "t", "k", "ts", "ch"}, "N": {"m", "n", "g"}}


def adjusted(phones: Sequence[str]) -> list[str]:
    """Japanese phones without those whose insertion or deletion the adjusted rates forgive."""
    followers = (*phones[1:], None)
    pairs = zip(phones, followers, strict=False)
    return [phone for phone, after in pairs if after not in _INAUDIBLE_BEFORE.get(phone, ())]


def phone_verdicts(
    said: list[str], canonical: list[str], found: list[list[str]], language: str
) -> dict[str, Any]:
    adjust = adjusted if language == "ja" else list
    return {
        "canonical_length": len(canonical),
        "canonical_errors": count_errors(canonical, found[0]).errors,
        "adjusted_errors": count_errors(adjust(said), adjust(found[0])).errors,
        "top": said in found,
        "adjusted_top": adjust(said) in map(adjust, found),
    }


def measure_phones(trials: Sequence[Trial]) -> dict[str, Any]:
    """The report of `measure`, with `phones` in the place of `words` and the paper's rates."""
    report = measure(trials)
    for part in (report, *report["speakers"].values()):
        part["phones"] = part.pop("words")
    verdicts = [trial.phones for trial in trials if trial.phones and trial.said]
    if not verdicts:
        return report

    def total(name: str) -> int:
        return sum(each[name] for each in verdicts)

    length = sum((trial.counts for trial in trials if trial.phones), ErrorCounts()).length
    rates = {
        "phones": {
            "adjusted_accuracy": 1 - total("adjusted_errors") / length,
            "canonical_error_rate": total("canonical_errors") / total("canonical_length"),
        },
        "sentences": {
            "adjusted_rate": fmean(each["adjusted_errors"] == 0 for each in verdicts),
            "top_10_rate": total("top") / len(verdicts),
            "adjusted_top_10_rate": total("adjusted_top") / len(verdicts),
        },
    }
    for section, own in rates.items():
        report[section].update({name: round(rate, 4) for name, rate in own.items()})
    return report
