"""Rules for a range of numbers, each of which means its value."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from itertools import groupby

from hybrid.language.grammar._helpers import Branch, Helpers
from hybrid.language.grammar._meanings import Call, Constant, Json, Name, add
from hybrid.language.grammar._rules import Daughter
from hybrid.language.text._numbers import (
    GERMAN_ONE,
    NUMBER_LANGUAGES,
    digit_by_digit,
    number_words,
    ways_of_cardinal,
)

Number = int | Decimal
Wholes = tuple[int, ...]  # sorted

MAX_NUMBERS = 1_100_000
MAX_NUMBER = 999_999_999
# Up to so many numbers are listed, each as it is written. More are put together from their parts.
_MOST_LISTED = 400
_MOST_LISTED_THOUSANDS = 20
_MILLION, _THOUSAND, _HUNDRED = 10**6, 1000, 100
_SAID_IN_HUNDREDS_BELOW = {"de": 2000, "en": 10_000}
_WORDS = {
    "de": {"point": "Komma", "and": "und", "thousand": "tausend", "minus": "minus"},
    "en": {"point": "point", "and": "and", "thousand": "thousand", "minus": "minus negative"},
}


def numbers_between(first: Number, last: Number, step: Number = 1) -> list[Number]:
    """Raises ValueError for a range that is empty or too large."""
    if step <= 0 or first > last:
        raise ValueError("a range goes upwards, in steps above 0")
    if max(-first, last) > MAX_NUMBER or last - first >= step * MAX_NUMBERS:
        raise ValueError(f"a range has at most {MAX_NUMBERS:,} numbers, of up to {MAX_NUMBER:,}")
    return [first + step * count for count in range(int((last - first) // step) + 1)]


def scaled(number: float, factor: float) -> Json:
    return add(number * factor, 0)


class NumberRules:
    """With `counted`, 1 is also the German article that stands before a noun: *eine Minute*."""

    def __init__(self, helpers: Helpers) -> None:
        self._helpers = helpers
        self._language = helpers.draft.language
        self._known: dict[tuple[Wholes, bool], Daughter] = {}

    def any_of(self, numbers: Iterable[Number], *, counted: bool = False) -> Daughter:
        if self._language not in NUMBER_LANGUAGES:
            raise self._helpers.place.error("ranges of numbers are for German and English only")
        numbers = list(numbers)
        branches = self._unsigned([number for number in numbers if number >= 0], counted)
        if negative := [-number for number in numbers if number < 0]:
            size = self._helpers.group(self._unsigned(negative, counted))._replace(name="N")
            meaning = Call(scaled, (Name("N"), Constant(-1)))
            signs = _WORDS[self._language]["minus"].split()
            branches += [Branch((Daughter.word(sign), size), meaning) for sign in signs]
        if len(branches) == 1 and branches[0].meaning is None:
            return branches[0].body[0]
        return self._helpers.group(branches)

    def _unsigned(self, numbers: list[Number], counted: bool) -> list[Branch]:
        wholes: dict[str, list[int]] = defaultdict(list)  # by the digits after the point
        for number in sorted(numbers):
            digits = "" if isinstance(number, int) else f"{number:f}".partition(".")[2].rstrip("0")
            wholes[digits].append(int(number))
        plain = wholes.pop("", None)
        branches = [Branch((self._whole(tuple(plain), counted),))] if plain else []
        for digits, before in wholes.items():
            words = (_WORDS[self._language]["point"], *digit_by_digit(digits, self._language))
            body = (
                self._whole(tuple(before), False)._replace(name="W"),
                *map(Daughter.word, words),
            )
            branches.append(Branch(body, Call(add, (Name("W"), Constant(float(f"0.{digits}"))))))
        return branches

    def _whole(self, numbers: Wholes, counted: bool) -> Daughter:
        key = (numbers, counted and self._language == "de" and 1 in numbers[:2])
        if key not in self._known:
            in_hundreds = [] if key[1] else self._in_hundreds(numbers)
            self._known[key] = self._helpers.group(self._branches(*key) + in_hundreds)
        return self._known[key]

    def _branches(self, numbers: Wholes, counted: bool) -> list[Branch]:
        if counted:
            articles = [Branch((Daughter.word(word),), Constant(1)) for word in GERMAN_ONE]
            return [Branch((self._whole(numbers, False),)), *articles]
        if len(numbers) <= _MOST_LISTED:
            return [branch for number in numbers for branch in self._listed(number)]
        scale = next(scale for scale in (_MILLION, _THOUSAND, _HUNDRED) if numbers[-1] >= scale)
        # The multiples of the scale, by what may follow them.
        heads: dict[Wholes, list[int]] = defaultdict(list)
        branches = []
        for factor, group in groupby(numbers, lambda number: number // scale):
            rests = tuple(number - factor * scale for number in group)
            if factor:
                heads[rests].append(factor)
            else:
                branches.append(Branch((self._whole(rests, False),)))
        for rests, factors in heads.items():
            branches += self._followed(self._multiples(tuple(factors), scale), rests)
        return branches

    def _in_hundreds(self, numbers: Wholes) -> list[Branch]:
        """Those that are also said like fifteen hundred (and twenty)."""
        is_english, heads = self._language == "en", defaultdict(list)
        below = numbers[: bisect_left(numbers, _SAID_IN_HUNDREDS_BELOW[self._language])]
        for factor, group in groupby(below, lambda number: number // _HUNDRED):
            if factor > 10 and factor % 10:
                words = number_words(factor, self._language)
                words = [*words, "hundred"] if is_english else [words[0] + "hundert"]
                head = Branch(tuple(map(Daughter.word, words)), Constant(factor * _HUNDRED))
                heads[tuple(number % _HUNDRED for number in group)].append(head)
        found = (self._followed(self._helpers.group(each), rests) for rests, each in heads.items())
        return [branch for branches in found for branch in branches]

    def _listed(self, number: int) -> list[Branch]:
        ways = ways_of_cardinal(number, self._language)
        return [Branch(tuple(map(Daughter.word, way)), Constant(number)) for way in ways]

    def _multiples(self, factors: Wholes, scale: int) -> Daughter:
        if scale != _THOUSAND or len(factors) <= _MOST_LISTED_THOUSANDS:
            return self._helpers.group([b for each in factors for b in self._listed(each * scale)])
        branches = self._listed(scale) if factors[0] == 1 else []
        factor = self._whole(factors[factors[0] == 1 :], False)._replace(name="F")
        body = (factor, Daughter.word(_WORDS[self._language]["thousand"]))
        branches.append(Branch(body, Call(scaled, (Name("F"), Constant(scale)))))
        if self._language == "de":
            # Before a scale, eins is ein: hundert ein tausend.
            ones = [each for each in factors if each > 1 and each % _HUNDRED == 1]
            branches += [branch for each in ones for branch in self._listed(each * scale)]
        return self._helpers.group(branches)

    def _followed(self, head: Daughter, rests: Wholes) -> list[Branch]:
        branches = [Branch((head,))] if rests[0] == 0 else []
        if rests := rests[rests[0] == 0 :]:
            # A group hands its names up, so the head needs one that no part of the rest uses.
            name, rest = head.term[0], self._whole(rests, False)._replace(name="R")
            meaning = Call(add, (Name(name), Name("R")))
            for between in ((), (Daughter.word(_WORDS[self._language]["and"]),)):
                branches.append(Branch((head._replace(name=name), *between, rest), meaning))
        return branches
