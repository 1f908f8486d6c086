"""HTK's text format for HMMs, as far as Julius takes it: one stream, diagonal Gaussians."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from hybrid._errors import InputError
from hybrid._files import StrPath, decode_text, read_bytes
from hybrid.acoustic.htk._htk_scanner import LARGEST_VALUE, MOST_NUMBERS, Scanner, Vector

_FEATURE_KIND = re.compile(
    r"<(WAVEFORM|LPC|LPREFC|LPCEPSTRA|LPDELCEP|IREFC|MFCC|FBANK|MELSPEC|USER|DISCRETE|PLP)(_\w)*>"
)


@dataclass(frozen=True, eq=False)
class Gaussian:
    mean: Vector
    variance: Vector


@dataclass(frozen=True, eq=False)
class Mixture:
    """A state. HTK may have dropped a Gaussian, which is None here."""

    gaussians: tuple[Gaussian | None, ...]
    weights: Vector


class Hmm(NamedTuple):
    """`transitions` includes the entry and exit states, which `states` does not."""

    states: tuple[Mixture, ...]
    transitions: Vector


@dataclass
class Definitions:
    feature_kind: str = ""
    dimensions: int = 0
    hmms: dict[str, Hmm] = field(default_factory=dict)


def read_definitions(path: StrPath) -> Definitions:
    content = read_bytes(path)
    if content.startswith(b"JBINHMM") or (re.match(b"~[a-z]", content) and b"\0" in content):
        raise InputError("is a binary model: give the text file that it was made from", path)
    return _Parser(Scanner(decode_text(content, path), path)).definitions()


class _Parser:
    def __init__(self, scanner: Scanner) -> None:
        self._in = scanner
        self._result = Definitions()
        self._bodies: dict[str, Callable[[], Any]] = {
            "~H": self._hmm,
            "~S": self._mixture,
            "~M": self._gaussian,
            "~U": self._mean,
            "~V": self._variance,
            "~W": self._stream_weight,
            "~T": self._transitions,
        }
        self._macros: dict[str, dict[str, Any]] = {kind: {} for kind in self._bodies}
        self._codebooks: dict[tuple[str, int], tuple[Gaussian | None, ...]] = {}

    def definitions(self) -> Definitions:
        scanner = self._in
        while scanner.token:
            if scanner.accept("~O"):
                self._options()
            elif scanner.accept("~R"):
                # A regression tree only serves HTK's adaptation.
                while scanner.token[:1] not in ("~", ""):
                    scanner.take()
            elif scanner.token in self._bodies:
                self._define()
            else:
                raise scanner.unexpected("a macro such as ~o or ~h")
        self._result.hmms = self._macros["~H"]
        if not self._result.hmms:
            raise scanner.error("the file defines no HMM (~h)")
        if not self._result.feature_kind:
            raise scanner.error("the features are not named: put the `macros` file in front", 0)
        return self._result

    def _define(self) -> None:
        position, kind = self._in.position, self._in.take().upper()
        name = self._in.name()
        if name in self._macros[kind]:
            raise self._in.error(f"{kind.lower()} {name!r} is defined twice", position)
        self._macros[kind][name] = self._bodies[kind]()

    def _part(self, kind: str) -> Any:
        """Written out, or named by a macro."""
        position = self._in.position
        if not self._in.accept(kind):
            return self._bodies[kind]()
        name = self._in.name()
        if name not in self._macros[kind]:
            raise self._in.error(f"{kind.lower()} {name!r} is not defined above", position)
        return self._macros[kind][name]

    def _options(self) -> None:
        scanner = self._in
        while True:
            if scanner.accept("<STREAMINFO>"):
                if not scanner.accept("1"):
                    raise scanner.error("only one stream is supported")
                self._size()
            elif scanner.accept("<VECSIZE>"):
                self._size()
            elif scanner.accept("<HMMSETID>"):
                scanner.name()
            elif _FEATURE_KIND.fullmatch(scanner.token):
                if self._result.feature_kind not in ("", scanner.token[1:-1]):
                    raise scanner.unexpected(f"<{self._result.feature_kind}>")
                self._result.feature_kind = scanner.take()[1:-1].upper()
            elif not (scanner.accept("<DIAGC>") or scanner.accept("<NULLD>")):
                return

    def _size(self) -> int:
        """Every vector has the size of the first."""
        known = self._result.dimensions
        self._result.dimensions = self._in.count(known, known) if known else self._in.count()
        return self._result.dimensions

    def _hmm(self) -> Hmm:
        scanner = self._in
        scanner.expect("<BEGINHMM>")
        self._options()
        scanner.expect("<NUMSTATES>")
        count = scanner.count(3, 64)
        self._options()
        states = []
        for number in range(2, count):
            scanner.expect("<STATE>")
            scanner.count(number, number)
            states.append(self._part("~S"))
        position, transitions = scanner.position, self._part("~T")
        if len(transitions) != count:
            raise scanner.error(f"the HMM has {count} states, not {len(transitions)}", position)
        scanner.expect("<ENDHMM>")
        return Hmm(tuple(states), transitions)

    def _mixture(self) -> Mixture:
        scanner, position = self._in, self._in.position
        size = 1
        while True:
            if scanner.accept("<NUMMIXES>"):
                size = scanner.count()
            elif scanner.accept("<SID>"):
                scanner.count(0, MOST_NUMBERS)
            elif scanner.accept("<STREAM>"):
                scanner.count(1, 1)
            elif scanner.token in ("~W", "<SWEIGHTS>"):
                self._part("~W")
            else:
                break
        if scanner.accept("<TMIX>"):
            gaussians, weights = self._codebook(scanner.name(), size), scanner.numbers(size, 0, 1)
        elif size == 1 and scanner.token != "<MIXTURE>":
            gaussians, weights = (self._part("~M"),), np.ones(1, np.float32)
        else:
            gaussians, weights = self._components(size)
        weights *= [gaussian is not None for gaussian in gaussians]
        if weights.sum() < 1e-6:
            raise scanner.error("the state gives weight to no Gaussian that is defined", position)
        return Mixture(gaussians, weights)

    def _codebook(self, name: str, size: int) -> tuple[Gaussian | None, ...]:
        if (name, size) not in self._codebooks:
            members = (self._macros["~M"].get(f"{name}{n}") for n in range(1, size + 1))
            self._codebooks[name, size] = tuple(members)
        return self._codebooks[name, size]

    def _components(self, size: int) -> tuple[tuple[Gaussian, ...], Vector]:
        gaussians, weights, number = [], [], 0
        self._in.expect("<MIXTURE>")
        while True:
            if number == size:
                raise self._in.error(f"the state has more than its {size} Gaussians")
            number = self._in.count(number + 1, size)
            weights.append(self._in.numbers(1, 0, 1.001))
            gaussians.append(self._part("~M"))
            if not self._in.accept("<MIXTURE>"):
                return tuple(gaussians), np.concatenate(weights)

    def _gaussian(self) -> Gaussian:
        if self._in.accept("<RCLASS>"):
            self._in.count(0)
        gaussian = Gaussian(self._part("~U"), self._part("~V"))
        if self._in.accept("<GCONST>"):
            self._in.numbers(1)
        return gaussian

    def _mean(self) -> Vector:
        self._in.expect("<MEAN>")
        return self._in.numbers(self._size(), -1e6, 1e6)

    def _variance(self) -> Vector:
        self._in.expect("<VARIANCE>")
        return self._in.numbers(self._size(), 1 / LARGEST_VALUE)

    def _stream_weight(self) -> Vector:
        self._in.expect("<SWEIGHTS>")
        return self._in.numbers(self._in.count(1, 1), 1, 1)

    def _transitions(self) -> Vector:
        self._in.expect("<TRANSP>")
        size = self._in.count(3, 64)
        return self._in.numbers(size * size, 0, 1.001).reshape(size, size)
