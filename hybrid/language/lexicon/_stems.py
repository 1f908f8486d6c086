"""The stem lexicon: each stem with its phones, its classes and the prefixes that it takes."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from hybrid.acoustic._phones import Pronunciation
from hybrid.language.lexicon._word_forms import Feature, read_features, show_term
from hybrid.language.text._tables import table_lines


class Prefix(NamedTuple):
    """What stands before a verb stem: `an|` in anrufen, `be` in berufen, `an|er` in anerkennen."""

    particle: str = ""
    inseparable: str = ""

    def __str__(self) -> str:
        return f"{self.particle}|{self.inseparable}" if self.particle else self.inseparable


NO_PREFIX = Prefix()


class Use(NamedTuple):
    """A stem with one prefix, or none: a lexeme."""

    frequency: float  # log10 of the uses in a billion words
    features: dict[str, Feature]


class Stem(NamedTuple):
    spelling: str
    phones: Pronunciation  # as before a vowel
    classes: frozenset[str]
    lemma: str | int  # without prefixes
    uses: dict[Prefix, Use]

    def lemma_with(self, prefix: Prefix) -> str | int:
        return self.lemma if prefix == NO_PREFIX else f"{''.join(prefix)}{self.lemma}"


_shared_features = cache(read_features)


@cache
def _shared_classes(text: str) -> frozenset[str]:
    return frozenset(text.split())


def read_stem(line: str) -> Stem:
    """A line of stems.tsv: stem, phones, classes, lemma, frequency, features, prefixes."""
    spelling, phones, classes, lemma, frequency, features, prefixes, *_ = (line + "\t\t").split(
        "\t"
    )
    uses = {NO_PREFIX: Use(float(frequency), _shared_features(features))} if frequency else {}
    for entry in prefixes.split():
        prefix, frequency, own_features, *_ = (entry + ":").split(":")
        particle, _, inseparable = prefix.rpartition("|")
        use = Use(float(frequency), _shared_features(own_features or features))
        uses[Prefix(particle, inseparable)] = use
    return Stem(spelling, tuple(phones.split()), _shared_classes(classes), lemma, uses)


def show_stem(stem: Stem) -> str:
    """The inverse of `read_stem`."""
    bare = stem.uses.get(NO_PREFIX)
    usual = (bare or next(iter(stem.uses.values()))).features
    prefixes = (
        f"{prefix}:{use.frequency:.1f}"
        + (f":{_show_features(use.features)}" if use.features != usual else "")
        for prefix, use in sorted(stem.uses.items())
        if prefix != NO_PREFIX
    )
    cells = (
        *(stem.spelling, " ".join(stem.phones), " ".join(sorted(stem.classes)), str(stem.lemma)),
        *(f"{bare.frequency:.1f}" if bare else "", _show_features(usual), " ".join(prefixes)),
    )
    return "\t".join(cells).rstrip("\t")


def _show_features(features: dict[str, Feature]) -> str:
    return " ".join(f"{name}={show_term(value)}" for name, value in features.items())


class StemLexicon:
    """Lines are found by bisection and read when asked for, so loading needs no cache."""

    def __init__(self, sorted_table: Path, further: Iterable[Stem] = ()) -> None:
        self._lines = table_lines(sorted_table)
        self._block = cache(self._index_block)
        self._read: dict[str, list[Stem]] = {}
        self._added: list[Stem] = []
        self._added_by_key: dict[str, list[Stem]] = {}
        for stem in further:
            self.add(stem)

    def __iter__(self) -> Iterator[Stem]:
        yield from map(read_stem, self._lines)
        yield from self._added

    def add(self, stem: Stem) -> None:
        self._added.append(stem)
        self._added_by_key.setdefault(stem.spelling.lower(), []).append(stem)

    def spelled(self, key: str) -> list[Stem]:
        """The stems with this lower-case spelling."""
        if key not in self._read and (lines := self._block(key[:3]).get(key)):
            self._read[key] = list(map(read_stem, lines))
        return self._read.get(key, []) + self._added_by_key.get(key, [])

    def _index_block(self, beginning: str) -> dict[str, list[str]]:
        first = bisect_left(self._lines, beginning, key=_beginning)
        index: dict[str, list[str]] = {}
        for line in self._lines[first : bisect_right(self._lines, beginning, key=_beginning)]:
            index.setdefault(line.partition("\t")[0].lower(), []).append(line)
        return index

    def of_lemma(self, lemma: str) -> list[Stem]:
        """The stems of this lower-case lemma without prefixes."""
        added = [stem for stem in self._added if str(stem.lemma).lower() == lemma]
        return [*map(read_stem, self._lines_by_lemma.get(lemma, ())), *added]

    @cached_property
    def _lines_by_lemma(self) -> dict[str, list[str]]:
        index: dict[str, list[str]] = {}
        for line in self._lines:
            index.setdefault(line.split("\t", 4)[3].lower(), []).append(line)
        return index


def _beginning(line: str) -> str:
    """Up to three letters of the stem."""
    return line[:3].partition("\t")[0].lower()
