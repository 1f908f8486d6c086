"""HTK's Standard Lattice Format, with words on links or on nodes."""

import graphlib
import math
import re
from collections.abc import Iterator

from hybrid._errors import InputError
from hybrid._files import StrPath, atomic_write, decode_text, read_bytes
from hybrid.language.text._words import normalise
from hybrid.search.lattice._lattice import Lattice, Link

MAX_BYTES = 32 << 20

_LARGEST_NUMBER = 1e15
_SHORT_NAMES = {
    "NODES": "N",
    "LINKS": "L",
    "START": "S",
    "END": "E",
    "WORD": "W",
    "time": "t",
    "acoustic": "a",
    "language": "l",
    "ngram": "n",
    "SUBLAT": "S",
}
_FIELD = re.compile(r"""\s*([^\s=]+)=(?:"((?:[^"\\]|\\.)*)"|((?:[^\s\\]|\\.)*))(?=\s|$)""")
_ESCAPE = re.compile(rb"\\([0-3][0-7]{2}|.)")
# What recognisers write for joins, sentence ends, pauses and noises.
_NO_WORD = re.compile(
    r"(!(null|enter|exit)|!?sent[_-](start|end)|<.*>|\[.*\]|\+\+.*\+\+|sil[be]?|sp)?"
)
_VARIANT_NUMBER = re.compile(r"(?<=.)\(\d+\)$")


def write_slf(lattice: Lattice, path: StrPath) -> None:
    with atomic_write(path) as file:
        file.write("".join(f"{line}\n" for line in _lines(lattice)).encode())


def _lines(lattice: Lattice) -> Iterator[str]:
    yield "VERSION=1.0"
    yield f"lmscale={lattice.language_weight:g} wdpenalty={lattice.penalty:g}"
    yield f"N={len(lattice.times)} L={len(lattice.links)}"
    for node, time in enumerate(lattice.times):
        yield f"I={node} t={time:.3f}"
    for number, (source, target, word, acoustic, language) in enumerate(lattice.links):
        name = "!NULL" if word is None else re.sub(r"""^['"]|[\\\s]""", r"\\\g<0>", word)
        yield f"J={number} S={source} E={target} W={name} a={acoustic:.4f} l={language:.4f}"


def read_slf(path: StrPath) -> Lattice:
    """Words come in lower case, and only what lies on a path from start to end is kept."""
    return _Reader(decode_text(read_bytes(path, limit=MAX_BYTES), path), path).lattice()


class _Record(dict[str, str]):
    """The fields of one line by their short names."""

    def __init__(self, path: StrPath, line: int | None = None, text: str = "") -> None:
        self.path, self.line = path, line
        position = 0
        while position < len(text):
            match = _FIELD.match(text, position)
            if not match:
                cause = "expected a field like name=value of an HTK lattice"
                raise InputError(cause, path, line, position + 1, text)
            self[_SHORT_NAMES.get(match[1], match[1])] = match[2] or match[3] or ""
            position = match.end()

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.path, self.line)

    def index(self, name: str) -> int:
        if not re.fullmatch(r"[0-9]{1,12}", self.get(name, "")):
            raise self.error(f"expected a whole number in the field {name}=")
        return int(self[name])

    def number(self, name: str, default: float) -> float:
        try:
            value = float(self.get(name, default))
        except ValueError:
            value = math.nan
        if not abs(value) < _LARGEST_NUMBER:
            raise self.error(f"expected a finite number in the field {name}=")
        return value

    def word(self) -> str | None:
        """HTK writes bytes beyond ASCII in octal."""
        name = self.get("W", "")
        if "\\" in name:
            raw = _ESCAPE.sub(
                lambda m: bytes([int(m[1], 8)]) if len(m[1]) == 3 else m[1], name.encode()
            )
            try:
                name = raw.decode()
            except UnicodeDecodeError:
                name = raw.decode("latin-1")
        word = normalise(_VARIANT_NUMBER.sub("", name))
        return None if _NO_WORD.fullmatch(word) else word


class _Reader:
    def __init__(self, text: str, path: StrPath) -> None:
        self._header = _Record(path)
        self._nodes: dict[int, _Record] = {}
        self._links: dict[int, _Record] = {}
        for number, line in enumerate(text.split("\n"), 1):
            if line.strip() and not line.lstrip().startswith("#"):
                self._add(_Record(path, number, line.rstrip()))
        if "N" not in self._header or "L" not in self._header:
            raise self._header.error("is not an HTK lattice: it has no line like N=10 L=20")
        for name, kind, found in (("N", "nodes", self._nodes), ("L", "links", self._links)):
            if (announced := self._header.index(name)) != len(found):
                raise self._header.error(f"announces {announced} {kind} but has {len(found)}")
        self._base = self._header.number("base", math.e)
        if self._base != 0 and self._base <= 1:
            raise self._header.error("base= must be above 1, or 0 for plain probabilities")

    def _add(self, record: _Record) -> None:
        if ("J" not in record and "S" in record) or ("I" in record and "L" in record):
            raise record.error("sub-lattices are not supported: expand them first")
        for name, records in (("I", self._nodes), ("J", self._links)):
            if name in record:
                if records.setdefault(record.index(name), record) is not record:
                    raise record.error(f"{name}={record[name]} is defined twice")
                return
        self._header.update(record)

    def lattice(self) -> Lattice:
        links = [self._link(record) for record in self._links.values()]
        order = self._topological_order(links)
        place = {node: position for position, node in enumerate(order)}
        links.sort(key=lambda link: place[link.target])
        start = self._terminal("start", set(order) - {link.target for link in links})
        end = self._terminal("end", set(order) - {link.source for link in links})
        links = _on_whole_paths(links, start, end)
        if not links and start != end:
            raise self._header.error("no path leads from the start of the lattice to its end")

        # Node 0 is new where the start itself has a word.
        opening = self._nodes[start].word()
        kept = sorted({start, *(link.target for link in links)}, key=place.__getitem__)
        numbers = {node: number for number, node in enumerate(kept, bool(opening))}
        links = [Link(numbers[link.source], numbers[link.target], *link[2:]) for link in links]
        scale = self._header.number("tscale", 1)
        times = [self._nodes[node].number("t", 0) * scale for node in kept]
        if opening:
            times, links = [0.0, *times], [Link(0, 1, opening), *links]
        penalty = self._log(self._header, "wdpenalty")
        return Lattice(tuple(times), tuple(links), self._header.number("lmscale", 1), penalty)

    def _link(self, record: _Record) -> Link:
        source, target = record.index("S"), record.index("E")
        for node in (source, target):
            if node not in self._nodes:
                raise record.error(f"the link names node {node}, which is not defined")
        word = (record if "W" in record else self._nodes[target]).word()
        acoustic = self._log(record, "a") * self._header.number("acscale", 1)
        return Link(
            source, target, word, acoustic, self._log(record, "l" if "l" in record else "n")
        )

    def _log(self, record: _Record, name: str) -> float:
        if self._base:
            return record.number(name, 0) * math.log(self._base)
        if record.number(name, 1) <= 0:
            raise record.error(f"with base=0, the field {name}= must be a probability above 0")
        return math.log(record.number(name, 1))

    def _topological_order(self, links: list[Link]) -> list[int]:
        sorter = graphlib.TopologicalSorter(dict.fromkeys(self._nodes, ()))
        for link in links:
            sorter.add(link.target, link.source)
        try:
            order = list(sorter.static_order())
        except graphlib.CycleError as error:
            cause = "the links form a loop through this node: a lattice has none"
            raise self._nodes[error.args[1][0]].error(cause) from None
        return sorted(order) if all(link.source < link.target for link in links) else order

    def _terminal(self, name: str, candidates: set[int]) -> int:
        if name in self._header:
            candidates = {self._header.index(name)} & self._nodes.keys()
        if len(candidates) != 1:
            raise self._header.error(f"has {len(candidates)} {name} nodes, and needs exactly one")
        return candidates.pop()


def _on_whole_paths(links: list[Link], start: int, end: int) -> list[Link]:
    """Of links in the order of their targets, those between `start` and `end`."""
    reached, leading = {start}, {end}
    for link in links:
        if link.source in reached:
            reached.add(link.target)
    for link in reversed(links):
        if link.target in leading:
            leading.add(link.source)
    return [link for link in links if link.source in reached and link.target in leading]
