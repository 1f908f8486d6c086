"""A user's vocabulary: the only word forms that a search may use."""

import os
from collections.abc import Container, Iterable

from hybrid._errors import InputError
from hybrid._files import StrPath, read_text
from hybrid.language.text._words import normalise, spoken_words


def read_vocabulary(given: StrPath | Iterable[str]) -> frozenset[str]:
    """Word forms in lower case, from a file with one on each line or from the words themselves."""
    if not isinstance(given, str | os.PathLike):
        return frozenset(map(normalise, given))
    lines = [line.split() for line in read_text(given).replace("’", "'").split("\n")]
    for number, words in enumerate(lines, 1):
        if len(words) > 1:
            raise InputError("a vocabulary has one word on each line", given, number)
    if not any(lines):
        raise InputError("the vocabulary is empty", given)
    return frozenset(normalise(words[0]) for words in lines if words)


def words_meant(line: str, language: str, known: Container[str]) -> list[str]:
    """A line as it stands if the grammar has it so, or else without its marks and figures."""
    return [line] if line.isalpha() or line in known else spoken_words(line, language)
