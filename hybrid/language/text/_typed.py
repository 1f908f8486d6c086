"""Typed text as a lattice of spoken words, so that the grammar decides how it is read.

`1` may be *eins*, *ein* or *eine*; `2700` is one word in writing and several in a grammar; and a
compound is spoken the same whether or not it is written apart.
"""

import re
import unicodedata
from collections.abc import Container, Iterator
from itertools import pairwise, product
from typing import NamedTuple

from hybrid.language.text._numbers import spell_digits
from hybrid.language.text._words import normalise, spoken_words

Words = tuple[str, ...]

_NUMBER = re.compile(r"((?:(?<![\w-])[-−])?\d+(?:[.,]\d+)*)")
_LETTERS = re.compile(r"[^\W\d_]+")
_SEPARATORS = {"de": (".", "komma"), "en": (",", "point")}
_GERMAN_ONE = ("ein", "eine", "einen", "einem", "einer", "eines")
_WRITTEN_IN_ASCII = re.compile("(ss|ae|oe|ue)")
_LETTER_MEANT = {"ss": "ß", "ae": "ä", "oe": "ö", "ue": "ü"}
_LONGEST_REPAIRED = 60
_MOST_RESPELLED = 4
_SHORTEST_PART = 2
_SHORTEST_HEAD = 5
# Of two parses, the one that takes more words as they were typed is the better.
_REPAIR_WEIGHT = -0.25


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


def _tokens(
    text: str, language: str, vocabulary: Container[str], compounds: bool
) -> Iterator[list[Words]]:
    """The readings of each token, the literal one first."""
    text = unicodedata.normalize("NFC", text)
    pieces = _NUMBER.split(text) if language in _SEPARATORS else [text]
    for position, piece in enumerate(pieces):
        if position % 2:
            yield from _number_tokens(piece, language, vocabulary)
            continue
        spellings = {normalise(typed): typed for typed in _LETTERS.findall(piece)}
        for word in spoken_words(piece, language):
            typed = spellings.get(word, word)
            yield [(typed,), *_repairs(typed, language, vocabulary, compounds)]


def _number_tokens(typed: str, language: str, vocabulary: Container[str]) -> Iterator[list[Words]]:
    if not typed[0].isdecimal():
        yield [("minus",)]
        typed = typed[1:]
    thousands, point = _SEPARATORS[language]
    whole, *fractions = re.split("[.,]", re.sub(rf"[{thousands}](?=\d{{3}}\b)", "", typed))
    yield _integer_readings(whole, language, vocabulary)
    for fraction in fractions:
        yield [(point, *_digit_by_digit(fraction, language))]


def _integer_readings(digits: str, language: str, vocabulary: Container[str]) -> list[Words]:
    """The digits as written if the grammar has them so, else as a number, else one by one."""
    if digits in vocabulary:
        return [(digits,)]
    spoken = tuple(spell_digits(digits, language))
    candidates = [spoken]
    if language == "de":
        if len(digits) == 4 and digits[0] == "1":
            # Not a year after all.
            rest = spell_digits(digits[1:].lstrip("0"), language) if int(digits[1:]) else []
            candidates.append(("".join(("eintausend", *rest)),))
        if spoken == ("eins",):
            candidates += [(word,) for word in _GERMAN_ONE]
        candidates = [_in_parts(words, vocabulary) for words in candidates]
    for readings in (candidates, [_digit_by_digit(digits, language)]):
        if known := [words for words in readings if all(word in vocabulary for word in words)]:
            return known
    return [spoken]


def _digit_by_digit(digits: str, language: str) -> Words:
    return tuple(word for digit in digits for word in spell_digits(digit, language))


def _in_parts(words: Words, vocabulary: Container[str]) -> Words:
    return tuple(part for word in words for part in _split(word, vocabulary) or (word,))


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
