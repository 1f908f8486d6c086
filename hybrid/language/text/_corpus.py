"""Written text as an n-gram counts it: sentences of spoken words, and how words are spelled."""

import re
import sys
from collections import Counter
from collections.abc import Iterable

from hybrid.language.text._words import normalise, spoken_words

# A full stop after a number or a short word may be that of an ordinal or an abbreviation.
_SENTENCE_END = re.compile(
    r"""\n|(?:[!?]|(?<=[^\W\d]{4})(?<!Prof)\.)["“”«»]?[ ]+(?=["„“«»]?[A-ZÄÖÜ])|[。！？]"""
)
_WORD_WITHIN_SENTENCE = re.compile(r"(?<=[\w,] )[^\W\d_]+")


def sentences_of(text: str, language: str) -> list[tuple[str, ...]]:
    """Lower-case words with numbers spelled out. A line break always ends a sentence."""
    spoken = (spoken_words(part, language) for part in _SENTENCE_END.split(text))
    return [tuple(map(sys.intern, words)) for words in spoken if words]


def usual_spellings(texts: Iterable[str]) -> dict[str, str]:
    """Each lower-case word as it is most often written where no sentence begins with it."""
    counts = Counter(match[0] for text in texts for match in _WORD_WITHIN_SENTENCE.finditer(text))
    return {normalise(word): word for word, _ in reversed(counts.most_common())}
