"""The tokens, names and numbers of HTK's text format, with the place of whatever is wrong."""

import re

import numpy as np
from numpy.typing import NDArray

from hybrid._errors import InputError
from hybrid._files import StrPath

Vector = NDArray[np.float32]
MOST_NUMBERS = 1 << 26
_LARGEST_COUNT = 4096
LARGEST_VALUE = 1e12
_TOKEN = re.compile(r"""\s*(<[^<>\s]*>|~[a-zA-Z]|"(?:[^"\\\n]|\\.)*"|[^\s<>"~]+|\S|\Z)""")
_NUMBERS = re.compile(r'[^<~"]*')
_UNSUPPORTED = {
    **dict.fromkeys(
        ("<FULLC>", "<LLTC>", "<XFORMC>", "<INVDIAGC>", "<INVCOVAR>", "<LLTCOVAR>", "~I", "~C"),
        "only diagonal variances are supported",
    ),
    **dict.fromkeys(
        ("<XFORM>", "<INPUTXFORM>", "<PARENTXFORM>", "~X", "~J", "~A"),
        "transforms are not supported",
    ),
    **dict.fromkeys(
        ("<POISSOND>", "<GAMMAD>", "<GEND>", "<DURATION>", "~D"),
        "duration models are not supported",
    ),
    "<DPROB>": "discrete models are not supported",
}


class Scanner:
    """`token` is the next one, in upper case, as HTK's keywords may be in any."""

    def __init__(self, text: str, path: StrPath) -> None:
        self._text, self._path = text, path
        self._numbers_left = MOST_NUMBERS
        self._scan(0)

    def take(self) -> str:
        taken = self._match[1]
        self._scan(self._match.end())
        return taken

    def accept(self, token: str) -> bool:
        return self.token == token and bool(self.take())

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise self.unexpected(token)

    def name(self) -> str:
        if self.token[:1] in ("", "<", ">", "~") or self.token == '"':
            raise self.unexpected("a name")
        return unquoted(self.take())

    def count(self, least: int = 1, most: int = _LARGEST_COUNT) -> int:
        if not (re.fullmatch("[0-9]{1,9}", self.token) and least <= int(self.token) <= most):
            wanted = f"a whole number from {least} to {most}" if least < most else str(least)
            raise self.unexpected(wanted)
        return int(self.take())

    def numbers(
        self, count: int, least: float = -LARGEST_VALUE, most: float = LARGEST_VALUE
    ) -> Vector:
        """All numbers up to the next keyword. `0.5*3` stands for three of them."""
        self._numbers_left -= count
        if self._numbers_left < 0:
            raise self.error(f"the model is larger than the limit of {MOST_NUMBERS} numbers")
        run = _NUMBERS.match(self._text, self.position)
        assert run is not None
        words = run[0].split(maxsplit=count)
        try:
            values = _expanded(words, count) if "*" in run[0] else np.array(words[:count], float)
        except ValueError:
            raise self.error(f"expected {count} numbers, and found something else") from None
        if len(values) != count or len(words) > count:
            found = len(values) if len(values) < count else "more"
            raise self.error(f"expected {count} numbers, and found {found}")
        if not least <= values.min() <= values.max() <= most:
            raise self.error(f"these numbers must be from {least:g} to {most:g}")
        self._scan(run.end())
        return values.astype(np.float32)

    def unexpected(self, wanted: str) -> InputError:
        found = repr(self._match[1][:40]) if self.token else "the end of the file"
        return self.error(_UNSUPPORTED.get(self.token, f"expected {wanted}, and found {found}"))

    def error(self, cause: str, position: int | None = None) -> InputError:
        position = self.position if position is None else position
        start = self._text.rfind("\n", 0, position) + 1
        shown = self._text[start : position + 100].partition("\n")[0]
        line = self._text.count("\n", 0, position) + 1
        return InputError(cause, self._path, line, position - start + 1, shown)

    def _scan(self, position: int) -> None:
        match = _TOKEN.match(self._text, position)
        assert match is not None
        self._match, self.position, self.token = match, match.start(1), match[1].upper()


def unquoted(name: str) -> str:
    if len(name) > 1 and name[0] == name[-1] and name[0] in "\"'":
        name = name[1:-1]
    return re.sub(r"\\(.)", r"\1", name) if "\\" in name else name


def _expanded(words: list[str], count: int) -> NDArray[np.float64]:
    values, repeats = zip(*(word.partition("*")[::2] for word in words[:count]), strict=True)
    times = [min(int(repeat or 1), count + 1) for repeat in repeats]
    if min(times) < 1:
        raise ValueError("no repeats")
    return np.repeat(np.array(values, float), times) if sum(times) <= count else np.zeros(count + 1)
