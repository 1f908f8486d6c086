"""What counts as a word, and when two words are the same."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import product
from math import prod

from hybrid.language.text._figures import Figure, split_figures
from hybrid.language.text._numbers import NUMBER_LANGUAGES, Words

MAX_WORD_LETTERS = 100

_APOSTROPHES = str.maketrans({**dict.fromkeys("’‘ʼ´`", "'"), "\u00ad": None, "\u200b": None})
_DEGREES = str.maketrans({"℃": "°C", "℉": "°F"})
_WORD = re.compile(r"[^\W_]+(?:'[^\W_]+)*")
_MOST_WAYS = 24

# What is read differently from how it is written, as (pattern, spoken) on normalised text.
_WRITTEN_SHORT = {
    "de": (
        (r"\bz\. ?b\.", " zum beispiel "),
        (r"\bd\. ?h\.", " das heißt "),
        (r"\bu\. ?a\.", " unter anderem "),
        (r"\busw\b", "und so weiter"),
        (r"\bbzw\b", "beziehungsweise"),
        (r"\bca\.", "circa "),
        (r"\bdr\.", "doktor "),
        (r"\bprof\.", "professor "),
        (r"\bnr\.", "nummer "),
        (r"\bst\.", "sankt "),
        (r"(?<![^\W\d])km\b", " kilometer"),
        (r"(?<![^\W\d])kg\b", " kilogramm"),
        ("%", " prozent "),
        ("€", " euro "),
        (r"°(?:c\b)?", " grad "),
        ("&", " und "),
    ),
    "en": (
        (r"\bmr\b", "mister"),
        (r"\bmrs\b", "missus"),
        (r"\bdr\.", "doctor "),
        ("%", " percent "),
        ("°", " degrees "),
        ("&", " and "),
    ),
}
_ABBREVIATIONS = {
    language: [(re.compile(pattern), spoken) for pattern, spoken in written]
    for language, written in _WRITTEN_SHORT.items()
}


def normalise(word: str) -> str:
    """The form in which words are compared. Not `casefold`, which would turn ß into ss."""
    return unicodedata.normalize("NFC", word).lower()


def respelled(word: str) -> str:
    """With ss for ß or the reverse, which mends Swiss spellings and those from before 1996."""
    return word.replace("ß", "ss") if "ß" in word else word.replace("ss", "ß")


def tokenize(text: str) -> list[str]:
    """The normalised words of `text`. Hyphens part words; an apostrophe inside one stays."""
    return _WORD.findall(normalise(text).translate(_APOSTROPHES))


def spoken_words(text: str, language: str) -> list[str]:
    """Like `tokenize`, with German and English digits, signs and abbreviations spelled out."""
    return [word for ways in _choices(text, language) for word in ways[0]]


def ways_to_say(text: str, language: str) -> list[Words]:
    """`spoken_words`, and then the other ways in which people read the figures of `text`."""
    choices = _choices(text, language)
    usual = [ways[0] for ways in choices]
    if prod(map(len, choices)) <= _MOST_WAYS:
        chosen = list(map(list, product(*choices)))
    else:
        # With many figures, only one at a time departs from the usual.
        others = ((at, way) for at, ways in enumerate(choices) for way in ways[1:])
        chosen = [usual, *([*usual[:at], way, *usual[at + 1 :]] for at, way in others)]
    said = (tuple(word for way in each for word in way) for each in chosen[: 2 * _MOST_WAYS])
    return list(dict.fromkeys(said))


def words_and_figures(text: str, language: str) -> Iterator[str | Figure]:
    """The normalised words of `text` with abbreviations spelled out, and its figures."""
    if language not in NUMBER_LANGUAGES:
        yield from tokenize(text)
        return
    for piece in split_figures(unicodedata.normalize("NFC", text).translate(_DEGREES), language):
        if isinstance(piece, Figure):
            yield piece
        elif piece.strip():
            piece = normalise(piece)
            for pattern, spoken in _ABBREVIATIONS[language]:
                piece = pattern.sub(spoken, piece)
            yield from tokenize(piece)


def _choices(text: str, language: str) -> list[tuple[Words, ...]]:
    found = words_and_figures(text, language)
    return [each.ways if isinstance(each, Figure) else ((each,),) for each in found]
