"""Whole numbers as German and English words, by Unicode's spell-out rules."""

import re
from functools import cache, lru_cache
from typing import Any

Words = tuple[str, ...]

NUMBER_LANGUAGES = ("de", "en")
MAX_DIGITS = 9
GERMAN_ONE = ("ein", "eine", "einen", "einem", "einer", "eines")

_CENTURIES_SAID_AS_SUCH = range(1100, 2000)
_ENGLISH_YEARS_IN_PAIRS = range(2010, 2100)

# A numeral is recognised with its blanks taken out, so that it may be written joined or apart.
_UNIT = "(?:ein|zwei|zwo|drei|vier|fünf|sechs|sieben|acht|neun)"
_TEEN = "(?:elf|zwölf|(?:drei|vier|fünf|sech|sieb|acht|neun)?zehn)"
_TENS = f"(?:{_UNIT}und)?(?:(?:zwan|vier|fünf|sech|sieb|acht|neun)zig|drei(?:ß|ss)ig)"
_GERMAN_END = f"(?:{_TENS}(?:ste[mnrs]?)?|{_TEEN}|{_UNIT}|eins|eine[mnrs]?)"
_GERMAN_HUNDREDS = f"(?:(?:{_UNIT}|{_TEEN})?hundert(?:(?:und)?{_GERMAN_END})?|{_GERMAN_END})"
_DIGIT = "(?:one|two|three|four|five|six|seven|eight|nine)"
_TEN = "(?:ten|eleven|twelve|(?:thir|four|fif|six|seven|eigh|nine)teen)"
_ENGLISH_END = f"(?:(?:twen|thir|for|fif|six|seven|eigh|nine)ty{_DIGIT}?|{_TEN}|{_DIGIT})"
_ENGLISH_HUNDREDS = f"(?:{_ENGLISH_END}?hundred(?:(?:and)?{_ENGLISH_END})?|{_ENGLISH_END})"
_NUMERAL = {
    "de": f"{_GERMAN_HUNDREDS}?tausend(?:(?:und)?{_GERMAN_HUNDREDS})?|{_GERMAN_HUNDREDS}",
    "en": f"{_ENGLISH_HUNDREDS}?thousand(?:(?:and)?{_ENGLISH_HUNDREDS})?|{_ENGLISH_HUNDREDS}",
}


def number_words(number: int, language: str) -> list[str]:
    """The German or English words for a whole number from 0 to 999,999,999."""
    return list(_spelled(number, language, "spellout-numbering"))


def spell_digits(digits: str, language: str) -> list[str]:
    """The words for a string of digits: a year, a number, or else digit by digit."""
    return list(ways_of_digits(digits, language)[0])


def digit_by_digit(digits: str, language: str) -> Words:
    return tuple(word for digit in digits for word in number_words(int(digit), language))


def ways_of_digits(digits: str, language: str) -> list[Words]:
    """The ways to say a string of digits, the usual one first."""
    if len(digits) > MAX_DIGITS or int(digits[0]) == 0:
        return [digit_by_digit(digits, language)]
    number = int(digits)
    ways = ways_of_cardinal(number, language)
    if number in _CENTURIES_SAID_AS_SUCH:
        return [_spelled(number, language, "spellout-numbering-year"), *ways]
    if language == "en" and number in _ENGLISH_YEARS_IN_PAIRS:
        return [*ways, _spelled(number, language, "spellout-numbering-year")]
    return ways


def ways_of_cardinal(number: int, language: str) -> list[Words]:
    """*einhundert* and *hundert*; *one hundred five* and *a hundred and five*."""
    return _with_informal(_spelled(number, language, "spellout-numbering"), language)


def ways_of_ordinal(number: int, language: str, ending: str = "") -> list[Words]:
    """In German, `ending` is what follows the e of *dritte*."""
    *first, last = _spelled(number, language, "spellout-ordinal")
    return _with_informal((*first, last + ending), language)


def is_numeral(letters: str, language: str) -> bool:
    """Whether these lower-case letters, with no blanks, spell one number below a million."""
    return language in _NUMERAL and bool(_numeral_pattern(language).fullmatch(letters))


@cache
def _numeral_pattern(language: str) -> re.Pattern[str]:
    return re.compile(_NUMERAL[language])


def _with_informal(formal: Words, language: str) -> list[Words]:
    text = " ".join(formal)
    if language == "de":
        ways = [text, re.sub("^ein(?=hundert|tausend)", "", text)]
    else:
        with_and = re.sub(r"(hundred|thousand) (?!.*(hundred|thousand))", r"\1 and ", text)
        ways = [
            re.sub(r"^one (?=hundred\b|thousand\b)", one, way)
            for one in ("one ", "a ", "")
            for way in (text, with_and)
        ]
    return [tuple(way.split()) for way in dict.fromkeys(ways)]


@lru_cache(1 << 14)
def _spelled(number: int, language: str, rules: str) -> Words:
    text = _engine(language).format_number(number, ruleset_names=[rules]).text
    return tuple(text.lower().replace("-", " ").split())


@cache
def _engine(language: str) -> Any:
    from unicode_rbnf import RbnfEngine

    return RbnfEngine.for_language(language)
