"""The ending lexicon, and the word grammar that says which stems take which endings.

Beutler & Pfister, section 5.1.
"""

import re
from functools import cache
from itertools import product
from math import prod
from pathlib import Path
from typing import NamedTuple

from hybrid.acoustic._phones import Pronunciation
from hybrid.language.lexicon._word_forms import Feature, fill, read_features, read_term, table_rows
from hybrid.language.pronunciation._phonology import VOWELS, add_ending, in_coda

# A finite verb is joined to its particle only at the end of a clause, and an imperative never.
_JOINED_SHARE = {"fin": 0.15, "imp": 0.0}


class Ending(NamedTuple):
    spelling: str
    phones: Pronunciation
    after: tuple[tuple[re.Pattern[str], bool], ...]
    share: float
    features: dict[str, Feature]


class Inflection(NamedTuple):
    """One way through a rule: all that makes a word form of a stem."""

    marker: str  # "ge", "zu" or ""
    endings: tuple[str, ...]
    tail: str
    phones: Pronunciation
    after: tuple[tuple[re.Pattern[str], bool], ...]
    share: float
    category: Feature
    capitalised: bool
    colloquial: bool
    verb_form: str  # "fin", "imp", "inf" and so on; nothing for other categories

    def share_as_one_word(self, has_particle: bool) -> float:
        return self.share * (_JOINED_SHARE.get(self.verb_form, 1.0) if has_particle else 1.0)

    def fits(self, stem: str) -> bool:
        return all(bool(context.search(stem)) == wanted for context, wanted in self.after)

    def stem_phones(self, stem: str, phones: Pronunciation) -> Pronunciation:
        """How a stem sounds before these endings: Tag with [k], but Tages with [g]."""
        return phones if self.phones and self.phones[0] in VOWELS else in_coda(stem, phones)


class WordGrammar:
    def __init__(self, folder: Path) -> None:
        endings = _read_endings(folder / "endings.txt")
        self._rules = [
            (frozenset(classes.split()), _inflections(parts.split(), reading, endings))
            for classes, parts, reading in table_rows(folder / "word_grammar.txt", 3)
        ]
        every = [inflection for _, inflections in self._rules for inflection in inflections]
        self.tails = frozenset(inflection.tail for inflection in every)
        self.categories = [inflection.category for inflection in every]
        self.inflections = cache(self._inflections)
        self.by_tail = cache(self._by_tail)

    def _inflections(self, classes: frozenset[str]) -> list[Inflection]:
        return [i for wanted, inflections in self._rules if wanted & classes for i in inflections]

    def _by_tail(self, classes: frozenset[str]) -> dict[str, list[Inflection]]:
        table: dict[str, list[Inflection]] = {}
        for inflection in self.inflections(classes):
            table.setdefault(inflection.tail, []).append(inflection)
        return table


def _read_endings(path: Path) -> dict[str, list[Ending]]:
    contexts: dict[str, re.Pattern[str]] = {}
    sets: dict[str, list[Ending]] = {}
    for row in table_rows(path, 6, 3):
        if row[0] == "context":
            contexts[row[1]] = re.compile(row[2])
            continue
        name, spelling, phones, after, share, features = row
        conditions = tuple(
            (contexts[context.lstrip("!")], context[0] != "!")
            for context in after.replace(",", " ").split()
        )
        sets.setdefault(name, []).append(
            Ending(
                spelling, tuple(phones.split()), conditions, float(share), read_features(features)
            )
        )
    return sets


def _inflections(
    parts: list[str], written_reading: str, endings: dict[str, list[Ending]]
) -> list[Inflection]:
    marker = parts[0] if parts[0] in ("ge", "zu") else ""
    stem, *sets = parts[bool(marker) :]
    category = read_term(written_reading)[0]
    inflections = []
    for chain in product(*(endings[name] for name in sets)):
        written = [ending for ending in chain if ending.spelling]
        phones: Pronunciation = ()
        for ending in written:
            phones = add_ending("", phones, ending.phones)
        features = {name: value for ending in chain for name, value in ending.features.items()}
        reading = fill(category, features, partly=True)
        form = reading[1] if reading[0] == "verb" else ""
        inflections.append(
            Inflection(
                marker=marker,
                endings=tuple(ending.spelling for ending in written),
                tail="".join(ending.spelling for ending in written),
                phones=in_coda("", phones),
                after=chain[0].after if chain else (),
                share=prod(ending.share for ending in chain),
                category=reading,
                capitalised=stem == "Stem",
                colloquial=features.get("Style") == "colloquial",
                verb_form=form[0] if isinstance(form, tuple) else form,
            )
        )
    return inflections
