"""What counts as a word, and when two words are the same."""

import re
import unicodedata

from hybrid.language.text._numbers import spell_digits

MAX_WORD_LETTERS = 100

_APOSTROPHES = str.maketrans({**dict.fromkeys("’‘ʼ´`", "'"), "\u00ad": None, "\u200b": None})
_WORD = re.compile(r"[^\W_]+(?:'[^\W_]+)*")
_DIGITS_OR_LETTERS = re.compile(r"\d+|\D+")

# What is read differently from how it is written, as (pattern, spoken) on normalised text.
_WRITTEN_SHORT = {
    "de": (
        (r"(?<=\d)\.(?=\d{3}\b)", ""),
        (r"(?<=\d),(?=\d)", " komma "),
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
        (r"(?<=\d),(?=\d{3}\b)", ""),
        (r"(?<=\d)\.(?=\d)", " point "),
        (r"\bmr\b", "mister"),
        (r"\bmrs\b", "missus"),
        (r"\bdr\.", "doctor "),
        ("%", " percent "),
        ("&", " and "),
    ),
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
    if language not in _WRITTEN_SHORT:
        return tokenize(text)
    text = normalise(text)
    for pattern, spoken in _WRITTEN_SHORT[language]:
        text = re.sub(pattern, spoken, text)
    parts = (part for word in tokenize(text) for part in _DIGITS_OR_LETTERS.findall(word))
    return [
        word
        for part in parts
        for word in (spell_digits(part, language) if part.isdecimal() else tokenize(part))
    ]
