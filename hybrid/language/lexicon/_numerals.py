"""German cardinals and ordinals as stems, in all spoken variants: (ein)hundert(und)zwei."""

import re
from pathlib import Path
from typing import NamedTuple

from hybrid.acoustic._phones import Pronunciation
from hybrid.language.lexicon._stems import NO_PREFIX, Stem, Use
from hybrid.language.lexicon._word_forms import table_rows
from hybrid.language.pronunciation._phonology import join
from hybrid.language.text._numbers import spell_digits

_FREQUENCY = {"cardinal": 5.5, "ordinal": 5.0}
_MAX_DIGITS = 18
_AND = -1


class _Part(NamedTuple):
    value: int
    phones: Pronunciation


class Numerals:
    def __init__(self, folder: Path) -> None:
        self._cardinals: dict[str, _Part] = {}
        self._ordinals: dict[str, _Part] = {}
        rows = table_rows(folder / "numerals.txt", 5)
        for value, cardinal, cardinal_phones, ordinal, ordinal_phones in rows:
            for table, spelling, phones in (
                (self._cardinals, cardinal, cardinal_phones),
                (self._ordinals, ordinal, ordinal_phones),
            ):
                if spelling:
                    table[spelling] = _Part(int(value or _AND), tuple(phones.split()))
        parts = sorted({*self._cardinals, *self._ordinals}, key=lambda part: (-len(part), part))
        self._part = re.compile("|".join(parts))
        self._beginnings = frozenset(part[:3] for part in parts)

    def spelled(self, key: str) -> list[Stem]:
        """The numeral stems with this spelling, which may be in digits."""
        if key.isdecimal() and len(key) <= _MAX_DIGITS:
            spoken = self._part.findall("".join(spell_digits(key, "de")))
            known = all(part in self._cardinals for part in spoken) and int(key) < 10**6
            phones = join(*(self._cardinals[part].phones for part in spoken)) if known else ()
            return [_stem(key, phones, "cardinal", int(key))]
        if key[:3] not in self._beginnings:
            return []
        return [*self._read(key, "cardinal"), *self._read(key, "ordinal")]

    def _read(self, key: str, kind: str) -> list[Stem]:
        lasts = self._cardinals if kind == "cardinal" else self._ordinals
        spellings = self._split(key, lasts)
        # Inside a numeral one is ein, and at its end eins.
        if not spellings or spellings[-1] == "ein" or spellings[:-1][:1] == ["eins"]:
            return []
        parts = [*(self._cardinals[part] for part in spellings[:-1]), lasts[spellings[-1]]]
        value = _value([part.value for part in parts])
        if value is None:
            return []
        return [_stem(key, join(*(part.phones for part in parts)), kind, value)]

    def _split(self, text: str, lasts: dict[str, _Part]) -> list[str]:
        if text in lasts:
            return [text]
        for length in range(min(8, len(text) - 1), 2, -1):
            if text[:length] in self._cardinals and (rest := self._split(text[length:], lasts)):
                return [text[:length], *rest]
        return []


def _stem(spelling: str, phones: Pronunciation, kind: str, value: int) -> Stem:
    use = Use(_FREQUENCY[kind], {"Number": "sg" if value == 1 else "pl"})
    return Stem(spelling, phones, frozenset((kind,)), value, {NO_PREFIX: use})


def _value(parts: list[int]) -> int | None:
    if parts in ([0], [10**6], [1, 10**6]):
        return parts[-1]
    # Years count hundreds beyond ten: neunzehnhundertachtzig.
    if len(parts) > 1 and 11 <= parts[0] <= 19 and parts[1] == 100:
        rest = _below(100, parts[2:], follows=True)
        return None if rest is None else parts[0] * 100 + rest
    return _below(10**6, parts, follows=False)


def _below(limit: int, parts: list[int], *, follows: bool) -> int | None:
    """The value of [factor] scale [[und] rest], or of [unit und] tens, if it is under `limit`."""
    if follows and not parts:
        return 0
    if follows and parts[0] == _AND:
        parts = parts[1:]
    scale = next((scale for scale in (1000, 100) if scale < limit and scale in parts), None)
    if scale is None:
        if len(parts) == 1 and 0 < parts[0] < min(limit, 100):
            return parts[0]
        if len(parts) == 3 and 0 < parts[0] < 10 and parts[1] == _AND and 20 <= parts[2] < 100:
            return parts[0] + parts[2] if limit > 10 else None
        return None
    at = parts.index(scale)
    factor = _below(1000 if scale == 1000 else 10, parts[:at], follows=False) if at else 1
    rest = _below(scale, parts[at + 1 :], follows=True)
    return None if factor is None or rest is None else factor * scale + rest
