"""Typed text as a lattice of spoken words, so that the grammar decides how it is read.

`1` may be *eins*, *ein* or *eine*; `2700` is one word in writing and several in a grammar; and a
compound is spoken the same whether or not it is written apart.
"""

import re
import unicodedata
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import islice, pairwise, product
from typing import NamedTuple

from hybrid.language.text._figures import Figure, spelled_out
from hybrid.language.text._numbers import Words, is_numeral
from hybrid.language.text._words import normalise, tokenize, words_and_figures

_LETTERS = re.compile(r"[^\W\d_]+")
# As in zwei hundert und ein und zwanzig tausend drei hundert und vier und fünfzig.
_MOST_NUMERAL_PARTS = 13
_AT_A_SCALE = re.compile("(?=tausend)|(?<=tausend)|(?<=hundert)")
_MOST_CUTS = 32
_WRITTEN_IN_ASCII = re.compile("(ss|ae|oe|ue)")
_LETTER_MEANT = {"ss": "ß", "ae": "ä", "oe": "ö", "ue": "ü"}
_LONGEST_REPAIRED = 60
_MOST_RESPELLED = 4
_SHORTEST_PART = 2
_SHORTEST_HEAD = 5
# Of two parses, the one that takes more words as they were typed is the better.
_REPAIR_WEIGHT = -0.25
_SKIP_WEIGHT = -0.125
_MOST_SKIPPED = 4  # phrases in a row


class TypedWord(NamedTuple):
    """An arc between two nodes. `word` is normalised; `typed` has the writer's letter case."""

    start: int
    end: int
    word: str
    typed: str
    weight: float = 0.0


def typed_lattice(
    text: str, language: str, vocabulary: Container[str], *, compounds: bool = False
) -> list[TypedWord]:
    """Every reading of `text` as a path from node 0 to the highest node; arcs only go up.

    The first arc that leaves a node continues the literal reading. With `compounds`, a word
    outside the vocabulary may also stand for its parts.
    """
    arcs: list[TypedWord] = []
    first = 0
    for readings in _tokens(text, language, vocabulary, compounds):
        last = first + 1 + sum(len(reading) - 1 for reading in readings)
        inner = iter(range(first + 1, last))
        for rank, reading in enumerate(readings):
            nodes = [first, *(next(inner) for _ in reading[1:]), last]
            weight = _REPAIR_WEIGHT if rank else 0.0
            arcs += [
                TypedWord(start, end, normalise(typed), typed, weight)
                for (start, end), typed in zip(pairwise(nodes), reading, strict=True)
            ]
        first = last
    return arcs


def with_written_words(
    arcs: Sequence[TypedWord], ways: Sequence[tuple[str, Words]], text: str
) -> list[TypedWord]:
    """`arcs`, and one for each word, such as 2 or E-Mail, where they spell a way to say it."""
    paths, typed = _Paths(arcs), normalise(text)
    added = {
        TypedWord(start, end, word, word, 0.0 if word in typed else _REPAIR_WEIGHT)
        for word, way in ways
        for start, end in paths.spelling(way) - paths.spelling((word,))
    }
    return sorted([*arcs, *sorted(added)], key=lambda arc: arc.start)


def passing_over(arcs: Sequence[TypedWord], phrases: Iterable[str]) -> list[TypedWord]:
    """`arcs`, and longer copies of them that also cover such phrases before or after them."""
    paths = _Paths(arcs)
    single = {span for phrase in phrases for span in paths.spelling(tuple(tokenize(phrase)))}
    spans = set(single)
    for _ in range(_MOST_SKIPPED - 1):
        spans |= {(start, end) for start, middle in spans for at, end in single if at == middle}
    longer = [
        arc._replace(start=start, weight=arc.weight + _SKIP_WEIGHT * (end - start))
        for start, end in sorted(spans)
        for arc in arcs
        if arc.start == end
    ]
    last = max((arc.end for arc in arcs), default=0)
    longer += [
        arc._replace(end=last, weight=arc.weight + _SKIP_WEIGHT * (last - arc.end))
        for arc in (*arcs, *longer)
        if (arc.end, last) in spans
    ]
    return sorted([*arcs, *longer], key=lambda arc: arc.start)


class _Paths:
    def __init__(self, arcs: Sequence[TypedWord]) -> None:
        self._spans: dict[str, set[tuple[int, int]]] = {}
        for arc in arcs:
            self._spans.setdefault(arc.word, set()).add((arc.start, arc.end))

    def spelling(self, words: Words) -> set[tuple[int, int]]:
        """The first and last node of each path with these words."""
        spans = self._spans.get(words[0], set()) if words else set()
        for word in words[1:]:
            following = self._spans.get(word, ())
            spans = {
                (start, end) for start, middle in spans for at, end in following if at == middle
            }
        return spans


def _tokens(
    text: str, language: str, vocabulary: Container[str], compounds: bool
) -> Iterator[list[Words]]:
    """The readings of each token, the literal one first."""
    written: dict[str, list[str]] = {}
    for typed in _LETTERS.findall(unicodedata.normalize("NFC", text)):
        written.setdefault(normalise(typed), []).append(typed)

    def as_typed(word: str) -> str:
        return written[word].pop(0) if written.get(word) else word

    tokens = list(words_and_figures(text, language))
    at = 0
    while at < len(tokens):
        token = tokens[at]
        numeral = _numeral_at(tokens[at : at + _MOST_NUMERAL_PARTS], language)
        if isinstance(token, Figure):
            units = {
                normalise(typed): as_typed(normalise(typed))
                for typed in _LETTERS.findall(token.written)
            }
            readings = _figure_readings(token, language, vocabulary)
            yield [tuple(units.get(word, word) for word in words) for words in readings]
        elif others := _joined_or_apart(numeral, vocabulary):
            yield [tuple(map(as_typed, numeral)), *others]
            at += len(numeral) - 1
        else:
            typed = as_typed(token)
            yield [(typed,), *_repairs(typed, language, vocabulary, compounds)]
        at += 1


def _figure_readings(figure: Figure, language: str, vocabulary: Container[str]) -> list[Words]:
    """As written if the grammar has it so, as it is said, or else digit by digit."""
    ways = [
        reading
        for way in (*figure.ways, *figure.lenient)
        for reading in _in_parts(way, language, vocabulary)
    ]
    for readings in ([(figure.written,), *ways], [spelled_out(figure, language)]):
        if known := [words for words in dict.fromkeys(readings) if _has(vocabulary, words)]:
            return known
    return [figure.ways[0]]


def _has(vocabulary: Container[str], words: Words) -> bool:
    return bool(words) and all(normalise(word) in vocabulary for word in words)


def _in_parts(words: Words, language: str, vocabulary: Container[str]) -> list[Words]:
    """As they are, and with their numerals cut into words of the vocabulary."""
    choices = [
        [(word,), *(_cuts(word, vocabulary) if is_numeral(word, language) else ())]
        for word in words
    ]
    return [sum(chosen, ()) for chosen in islice(product(*choices), _MOST_CUTS)]


def _cuts(numeral: str, vocabulary: Container[str]) -> list[Words]:
    """The fewest words that spell a numeral, and all ways to cut it at thousands and hundreds.

    One grammar may have zweitausend in one rule and zwei tausend in another.
    """
    pieces = list(filter(None, _AT_A_SCALE.split(numeral)))
    ways = [_split(numeral, vocabulary) or ()]
    for gaps in product(("", " "), repeat=len(pieces) - 1):
        ways.append(tuple("".join(map(str.__add__, pieces, (*gaps, ""))).split()))
    return [way for way in dict.fromkeys(ways) if _has(vocabulary, way)]


def _numeral_at(tokens: Sequence[str | Figure], language: str) -> Words:
    """The longest run of words at the beginning that spells one number."""
    words: Words = ()
    longest: Words = ()
    for token in tokens:
        if isinstance(token, Figure):
            break
        words += (token,)
        if is_numeral("".join(words), language):
            longest = words
        elif not longest:
            break
    return longest


def _joined_or_apart(numeral: Words, vocabulary: Container[str]) -> list[Words]:
    """The other ways to write a numeral that the vocabulary has."""
    joined = "".join(numeral).replace("dreissig", "dreißig")
    return [way for way in _cuts(joined, vocabulary) if way != numeral] if numeral else []


def _repairs(typed: str, language: str, vocabulary: Container[str], compounds: bool) -> list[Words]:
    """What a word outside the vocabulary may stand for."""
    word = normalise(typed)
    if word in vocabulary or len(word) > _LONGEST_REPAIRED:
        return []
    spellings = _respellings(word) if language == "de" else [word]
    if known := [(spelling,) for spelling in spellings if spelling in vocabulary]:
        return list(known)
    if not compounds:
        return []
    splits = [parts for spelling in spellings if (parts := _split(spelling, vocabulary))]
    return splits[:1] or _free_modifier(typed, vocabulary)


def _respellings(word: str) -> list[str]:
    """The word, and what it is if ss, ae, oe or ue stand for ß, ä, ö or ü."""
    pieces = _WRITTEN_IN_ASCII.split(word, maxsplit=_MOST_RESPELLED)
    choices = [
        (piece, _LETTER_MEANT[piece]) if position % 2 else (piece,)
        for position, piece in enumerate(pieces)
    ]
    return ["".join(choice) for choice in product(*choices)]


def _split(word: str, vocabulary: Container[str]) -> Words | None:
    """The fewest words of the vocabulary that spell `word`."""
    prefixes: dict[int, Words] = {0: ()}
    for end in range(_SHORTEST_PART, len(word) + 1):
        splits = [
            (*parts, word[start:end])
            for start, parts in prefixes.items()
            if end - start >= _SHORTEST_PART and word[start:end] in vocabulary
        ]
        if splits:
            prefixes[end] = min(splits, key=len)
    return prefixes.get(len(word))


def _free_modifier(typed: str, vocabulary: Container[str]) -> list[Words]:
    """A compound whose head alone is known, which leaves the rest to a wildcard: Pizza|timer."""
    for cut in range(_SHORTEST_PART, len(typed) - _SHORTEST_HEAD + 1):
        if normalise(typed[cut:]) in vocabulary:
            return [(typed[:cut], typed[cut:])]
    return []
