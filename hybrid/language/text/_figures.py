"""Finds what is written in figures, such as -5, 3. Mai, 8:40 Uhr or $4.10, and reads it aloud.

This is the one reader of numbers: typed text, lists, grammars, manifests and corpora all use it.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import NamedTuple

from hybrid.language.text._numbers import (
    GERMAN_ONE,
    MAX_DIGITS,
    Words,
    digit_by_digit,
    spell_digits,
    ways_of_cardinal,
    ways_of_digits,
    ways_of_ordinal,
)

_DIGIT = re.compile(r"\d")
# A hyphen after a letter or digit joins, as in Raum-3.
_BEFORE_DIGITS = re.compile(r"(?:(?<![\w-])([-−–+]))?(?:([€$£])\s?)?$")
_WORD_BEFORE = re.compile(r"([^\W\d_]+)\s+$")
_WORD_AFTER = re.compile(r"\s*([^\W\d_]+|[%°€])")
_CONTEXT = 20

_THOUSANDS = {"de": ".", "en": ","}
_POINT = {"de": "komma", "en": "point"}
MONTHS = {
    "de": "januar februar märz april mai juni juli august september oktober november dezember",
    "en": "january february march april may june july august september october november december",
}
# What follows the e of a German ordinal, by the word before it. Without one it may be anything.
_ENDINGS = {
    **dict.fromkeys("am im vom zum beim zur dem den des jeden jedem seit".split(), ("n",)),
    **dict.fromkeys("der die".split(), ("", "n")),
    **dict.fromkeys("das ins ans aufs jeder jede jedes".split(), ("",)),
    **dict.fromkeys("ab bis".split(), ("m", "n")),
}
_ANY_ENDING = ("r", "", "n", "s", "m")
# After a number and a full stop, these begin a sentence: the number is no ordinal.
_SENTENCE_OPENERS = frozenset(
    "Der Die Das Den Dem Ein Eine Er Sie Es Ich Du Wir Ihr Man Und Aber Dann Danach Da Dort Im In "
    "Am Auf Mit Bei Nach Von Zu So Was Wie Wer Wo Dies Diese Dieser Dieses Auch Bitte".split()
)
_ONE_BEFORE = {
    **dict.fromkeys("uhr euro cent dollar grad prozent % ° € km kg meter liter".split(), "ein"),
    **dict.fromkeys("stunde minute sekunde woche million milliarde".split(), "eine"),
}
# The unit and its plural, then the same for a hundredth of it.
_CURRENCIES = {
    "de": {
        "€": "euro euro cent cent",
        "$": "dollar dollar cent cent",
        "£": "pfund pfund penny pence",
    },
    "en": {
        "€": "euro euros cent cents",
        "$": "dollar dollars cent cents",
        "£": "pound pounds penny pence",
    },
}
_FRACTIONS = {
    "de": {
        "1/2": "ein halb, einhalb, eine halbe, halb",
        "1/4": "ein viertel, eine viertel, viertel",
        "3/4": "drei viertel, dreiviertel",
    },
    "en": {
        "1/2": "one half, a half, half",
        "1/4": "one quarter, a quarter, quarter",
        "3/4": "three quarters",
    },
}
_SCALES = {"c": "celsius", "f": "fahrenheit"}


class Figure(NamedTuple):
    """Something written with digits."""

    written: str
    ways: tuple[Words, ...]  # in which people say it, the usual one first
    # What else a writer may have had in mind. Only typed text is read so.
    lenient: tuple[Words, ...] = ()


class _Context(NamedTuple):
    language: str
    before: str  # the word before, as it is written
    is_joined: bool  # to a letter before it, as in V1.5
    currency: str  # the sign before it


class _Reading(NamedTuple):
    ways: list[Words]
    lenient: tuple[Words, ...] = ()


_Reader = Callable[[re.Match[str], _Context], _Reading | None]


def split_figures(text: str, language: str) -> Iterator[str | Figure]:
    """The figures in a German or English text, and the stretches between them."""
    done = 0
    while digit := _DIGIT.search(text, done):
        lead = _BEFORE_DIGITS.search(text, max(done, digit.start() - 3), digit.start())
        assert lead is not None
        start = lead.start()
        before = _WORD_BEFORE.search(text[max(0, start - _CONTEXT) : start])
        joined = text[start - 1 : start].isalpha()
        context = _Context(language, before[1] if before else "", joined, lead[2] or "")
        end, (ways, lenient) = _read(text, digit.start(), context)
        lenient = (*lenient, _plain(text[digit.start() : end], language)[0])
        if lead[1]:
            sign = "plus" if lead[1] == "+" else "minus"
            unsigned = ways if sign == "plus" else []
            ways, lenient = _all(sign, ways), (*_all(sign, lenient), *unsigned)
        yield text[done:start]
        others = (way for way in dict.fromkeys(lenient) if way not in ways)
        yield Figure(text[start:end], tuple(dict.fromkeys(ways)), tuple(others))
        done = end
    yield text[done:]


def spelled_out(figure: Figure, language: str) -> Words:
    """A plain number digit by digit, for a grammar that has only digits; else nothing."""
    number = re.fullmatch(r"([-−–]?)(\d+)(?:[.,](\d+))?", figure.written)
    if not number:
        return ()
    fraction = (_POINT[language], *digit_by_digit(number[3], language)) if number[3] else ()
    return ("minus",) * bool(number[1]) + digit_by_digit(number[2], language) + fraction


def _read(text: str, start: int, context: _Context) -> tuple[int, _Reading]:
    for pattern, reader in _READERS[context.language]:
        if (found := pattern.match(text, start)) and (reading := reader(found, context)):
            return found.end(), reading
    raise AssertionError("the last reader takes any digits")


def _all(*parts: str | Iterable[Words]) -> list[Words]:
    """Each way to say the parts in a row. A part is some words, or the ways to say something."""
    choices = [[tuple(part.split())] if isinstance(part, str) else part for part in parts]
    return [sum(chosen, ()) for chosen in product(*choices)]


def _plain(written: str, language: str) -> list[Words]:
    """With each number read on its own, and the letters as they stand."""
    words: Words = ()
    for number, letters in re.findall(r"(\d+(?:[.,]\d+)*)|([^\W\d_]+)", written):
        words += _decimal(number, language)[0] if number else (letters.lower(),)
    return [words]


def _groups(number: str, language: str) -> list[str]:
    """The digits before and after each point, without the marks of thousands."""
    if int(number[0]):
        number = re.sub(rf"[{_THOUSANDS[language]}](?=\d{{3}}(?!\d))", "", number)
    return re.split("[.,]", number)


def _decimal(number: str, language: str, point: str | None = None) -> list[Words]:
    whole, *fractions = _groups(number, language)
    point = _POINT[language] if point is None else point
    ways = ways_of_digits(whole, language)
    if not number.startswith(whole) and len(whole) <= MAX_DIGITS:
        ways = ways_of_cardinal(int(whole), language) + ways  # 1.200 is no year
    for digits in fractions:
        said = [digit_by_digit(digits, language)]
        if len(fractions) == 1 and len(digits) == 2:
            said += ways_of_digits(digits, language)
        ways = _all(ways, point, said)
    return ways


def _number(found: re.Match[str], context: _Context) -> _Reading:
    number, language = found[0], context.language
    ways = _decimal(number, language)
    groups = _groups(number, language)
    if context.currency:
        return _Reading(_all(ways, _CURRENCIES[language][context.currency].split()[1]))
    if language == "de" and number == "1":
        return _german_one(found, context)
    if len(groups) == 1:
        return _Reading(ways)
    if language == "de" and "," not in number:
        dotted = _decimal(number, language, "punkt")
        is_version = context.is_joined or len(groups) > 2
        ways = dotted + ways if is_version else ways + dotted
        ways += _decimal(number, language, "") if is_version else []
    shortest = number.rstrip("0").rstrip(".,") if len(groups) == 2 else number
    return _Reading(ways, (_decimal(shortest, language)[0],))


def _german_one(found: re.Match[str], context: _Context) -> _Reading:
    """Before a noun it is an article, whose form only a few units tell."""
    after = _word_after(found)
    every = tuple((word,) for word in ("eins", *GERMAN_ONE))
    if article := _ONE_BEFORE.get(after.lower()):
        return _Reading([(article,), *[("einer",)] * (article == "eine")], every)
    return _Reading(
        list(every if after[:1].isupper() and not context.is_joined else every[:1]), every
    )


def _word_after(found: re.Match[str]) -> str:
    after = _WORD_AFTER.match(found.string, found.end())
    return after[1] if after else ""


def _count(number: int, language: str) -> list[Words]:
    """A number before a masculine or neuter unit."""
    return [("ein",)] if (number, language) == (1, "de") else ways_of_cardinal(number, language)


def _german_ordinals(number: int, before: str) -> list[Words]:
    endings = _ENDINGS.get(before.lower(), _ANY_ENDING)
    return [way for ending in endings for way in ways_of_ordinal(number, "de", ending)]


def _german_ordinal(found: re.Match[str], context: _Context) -> _Reading | None:
    after = _word_after(found)
    has_noun = bool(after) and after not in _SENTENCE_OPENERS
    has_article = context.before.lower() in _ENDINGS.keys() - {"ab", "bis", "seit"}
    if context.is_joined or not (has_noun or has_article) or not int(found[1]):
        return None
    number = int(found[1])
    ways = _german_ordinals(number, context.before)
    if len(after) > 1 and after.isupper():
        ways += ways_of_cardinal(number, "de")  # 2. OG is also "zwei OG"
    return _Reading(ways, tuple(_german_ordinals(number, "")))


def _english_ordinal(found: re.Match[str], _: _Context) -> _Reading:
    return _Reading(ways_of_ordinal(int(found[1]), "en"))


def _english_day(found: re.Match[str], context: _Context) -> _Reading | None:
    """May 3 and 3 May. In lower case, may and march are verbs."""
    day, months = int(found[0]), MONTHS["en"].title().split()
    if not 1 <= day <= 31:
        return None
    ordinal, cardinal = ways_of_ordinal(day, "en"), ways_of_cardinal(day, "en")
    if context.before in months:
        return _Reading([*ordinal, *_all("the", ordinal), *cardinal])
    if _word_after(found) in months:
        return _Reading([*_all(ordinal, "of"), *ordinal, *cardinal])
    return None


def _date(found: re.Match[str], context: _Context) -> _Reading | None:
    day, month, language = int(found["day"]), int(found["month"]), context.language
    year = found["year"] or ""
    # 1.5. may end a sentence, and 1.2.10 be a version.
    is_plain = len(year) == 4 or len(found["day"] + found["month"]) == 4
    if not (1 <= day <= 31 and 1 <= month <= 12) or context.is_joined:
        return None
    if not is_plain and context.before.lower() not in _ENDINGS:
        return None
    name = MONTHS[language].split()[month - 1]
    if language == "en":
        ordinal = ways_of_ordinal(day, "en")
        days = _all(name, ordinal) + _all("the", ordinal, "of", name)
    else:
        ordinals = _german_ordinals(day, context.before)
        days = _all(ordinals, name)
        for way in ordinals:
            days += _all([way], ways_of_ordinal(month, "de", way[-1].rpartition("te")[2]))
    return _Reading(_all(days, ways_of_digits(year, language) if year else ""))


def _german_clock(found: re.Match[str], context: _Context) -> _Reading | None:
    hour, mark, minute = int(found[1]), found[2], int(found[3])
    if hour > 24 or minute > 59 or context.is_joined or (mark == "." and not found[4]):
        return None
    minutes = ways_of_cardinal(minute, "de") if minute else [()]
    ways = _all(_count(hour, "de"), "uhr", minutes)
    if not found[4]:
        ways += _all(ways_of_cardinal(hour, "de"), minutes)
    return _Reading(ways)


def _english_clock(found: re.Match[str], context: _Context) -> _Reading | None:
    hour, minute, half = int(found[1]), int(found[2] or 0), (found[3] or "").lower()
    if hour > 24 or minute > 59 or context.is_joined or not (found[2] or half):
        return None
    minutes = _all("oh" if minute < 10 else "", ways_of_cardinal(minute, "en"))
    if not minute:
        minutes = [(), ("o'clock",)] if half else [("o'clock",), ()]
    time = _all(ways_of_cardinal(hour, "en"), minutes)
    if not half:
        return _Reading(time)
    return _Reading(_all(time, f"{half} m") + _all(time, f"{half}m"))


def _money(found: re.Match[str], context: _Context) -> _Reading | None:
    language, written = context.language, found["unit"] or context.currency
    sign = {"e": "€", "d": "$"}.get(written[:1].lower(), written)
    whole, *fractions = _groups(found["number"], language)
    if not sign or len(whole) > MAX_DIGITS or [len(each) for each in fractions] not in ([], [2]):
        return None
    units, cents = int(whole), int(fractions[0]) if fractions else 0
    unit, plural, cent, cent_plural = _CURRENCIES[language][sign].split()
    large = _all(_count(units, language), unit if units == 1 else plural)
    small = _all(_count(cents, language), cent if cents == 1 else cent_plural)
    decimal = _decimal(found["number"], language)
    lenient = tuple(_all(decimal, [(plural,), (unit,)]))
    if not cents:
        return _Reading(large, lenient)
    if not units:
        return _Reading(small + _all(decimal, plural), lenient)
    short = _all(large, ways_of_cardinal(cents, language))
    long = _all(large, [("und" if language == "de" else "and",), ()], small)
    usual = short + long if language == "de" else long + short
    return _Reading(usual + _all(decimal, plural), lenient)


def _fraction(found: re.Match[str], context: _Context) -> _Reading:
    ways = _FRACTIONS[context.language][found[0]].split(", ")
    # In a name such as Lampe 1/2, the stroke only parts two numbers.
    return _Reading([tuple(way.split()) for way in ways] + _plain(found[0], context.language))


def _english_degrees(found: re.Match[str], _: _Context) -> _Reading:
    ways = _all(_decimal(found[1], "en"), "degree" if found[1] == "1" else "degrees")
    if scale := _SCALES.get((found[2] or "").lower()):
        ways = _all(ways, scale) + ways
    return _Reading(ways, (tuple(spell_digits(found[1], "en")),) if found[1].isdecimal() else ())


_NUMBER = r"\d+(?:[.,]\d+)*"
_ENDS = r"(?!\w|[.,:/]\d)"
_ISO_DATE = rf"(?P<year>\d{{4}})-(?P<month>\d\d)-(?P<day>\d\d){_ENDS}"
_FRACTION = rf"(?<![\d/])(?:1/2|[13]/4){_ENDS}"
_MONEY = rf"(?P<number>(?>{_NUMBER}))(?:,[-–]+)?(?:\s?(?P<unit>[€$£]|NAMES))?"
_PATTERNS: dict[str, list[tuple[str, _Reader]]] = {
    "de": [
        (_ISO_DATE, _date),
        (rf"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{{4}}|\d\d)?{_ENDS}", _date),
        (r"(?<!\d:)(\d\d?)([.:])(\d\d)(?!\d|[.,:]\d)(\s?uhr\b)?", _german_clock),
        (_MONEY.replace("NAMES", r"(?:euro?|dollar)\b"), _money),
        (_FRACTION, _fraction),
        (r"(\d{1,3})\.(?![\d.])", _german_ordinal),
        (_NUMBER, _number),
    ],
    "en": [
        (_ISO_DATE, _date),
        (r"(?<!\d:)(\d\d?)(?::(\d\d))?(?!\d|[.,:]\d)(?:\s?([ap])\.?m\b)?", _english_clock),
        (_MONEY.replace("|NAMES", ""), _money),
        (_FRACTION, _fraction),
        (r"(\d{1,9})(?:st|nd|rd|th)\b", _english_ordinal),
        (rf"({_NUMBER})\s?°(?:([cf])\b)?", _english_degrees),
        (rf"\d\d?{_ENDS}", _english_day),
        (_NUMBER, _number),
    ],
}
_READERS = {
    language: [(re.compile(pattern, re.IGNORECASE), reader) for pattern, reader in patterns]
    for language, patterns in _PATTERNS.items()
}
