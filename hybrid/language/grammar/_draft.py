"""What a grammar says, in whichever format it was written, before it is compiled."""

import copy
import hashlib
import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple

from hybrid._errors import InputError
from hybrid._files import decode_text, read_bytes
from hybrid.acoustic._phones import PHONE_SETS, Pronunciation
from hybrid.language.grammar._categories import Reading
from hybrid.language.grammar._rules import Place, Production, Symbol
from hybrid.language.grammar._terms import Compound, Term

LANGUAGES = tuple(PHONE_SETS)

MAX_GRAMMAR_BYTES = 16 << 20
MAX_PRODUCTIONS = 300_000
MAX_DAUGHTERS = 200
MAX_FOLDER_FILES = 20_000

_GAP = r"[^\S\n]*"
# What an imported format has no syntax for is said in a comment line.
_REMARK = re.compile(
    rf"(?im)^{_GAP}(?:#|//|<!--){_GAP}(language|pronounce){_GAP}:{_GAP}(.*?)(?:-->)?{_GAP}$"
)


class Remark(NamedTuple):
    kind: str  # language or pronounce
    text: str
    place: Place


class Notice(NamedTuple):
    """What a reader saw that does not stop a grammar from loading.

    A warning is logged at every load and listed by `check`, a note only logged, a hint only listed.
    """

    place: Place
    kind: str
    message: str
    level: Literal["warning", "note", "hint"]


class Excluded(NamedTuple):
    """An argument of a list that is `no` for an entry whose key has one of these values."""

    key: str
    values: frozenset[Term]


class OpenList(NamedTuple):
    """A nonterminal that the user's lists fill, with one argument for each key."""

    name: str
    keys: tuple[str | Excluded, ...]
    defaults: list[Any] | None  # None if the grammar has rules for it, which entries replace
    place: Place
    ending: str = ""  # added to each entry, as in "des {area}s"
    word_weight: float = 0.0
    ignored_keys: tuple[str, ...] = ()

    @property
    def suffix(self) -> str:
        return f"+{self.ending}" if self.ending else ""

    @property
    def symbol(self) -> Symbol:
        return f"{self.name}{self.suffix}/{len(self.keys)}"


@dataclass
class GrammarDraft:
    """Every reader fills one of these."""

    path: str
    productions: list[Production] = field(default_factory=list)
    start: Compound | None = None
    start_place: Place | None = None
    language: str = "de"
    asked_language: str | None = None  # by the user
    model_language: str | None = None
    lexicons: list[str] = field(default_factory=list)  # bundled names, or paths
    ngram: str | None = None
    compounds: bool = False
    reserved: set[str] = field(default_factory=set)  # words that the wildcard does not take
    courtesy: set[str] = field(default_factory=set)  # phrases that speech may hold anywhere
    usual_courtesy: bool = True  # whether the language's own such phrases count too
    entries: dict[str, list[Reading]] = field(default_factory=dict)  # words that need no rule
    pronunciations: dict[str, tuple[Pronunciation, ...]] = field(default_factory=dict)
    pronounced_at: dict[str, Place] = field(default_factory=dict)  # by a line of the grammar
    listed_words: set[str] = field(default_factory=set)  # as the entries of lists have them
    listed_forms: set[str] = field(default_factory=set)  # those words, and their inflections
    lists: list[OpenList] = field(default_factory=list)
    open_lists: dict[Symbol, Place] = field(default_factory=dict)  # those that have been filled
    # By list and key, the number and place of the first entry with each value.
    list_values: dict[tuple[Symbol, str], dict[Term, tuple[int, Place]]] = field(
        default_factory=dict
    )
    inlined: dict[str, Place] = field(default_factory=dict)  # by symbol or bare name
    capitalised: dict[str, Place] = field(default_factory=dict)
    proofread: bool = False  # whether typed text is weighed by its capitals and marks
    # For a format that names its features: how a tree shows those of a category.
    describe_features: Callable[[Compound], tuple[str, ...]] | None = None
    digests: dict[str, str] = field(default_factory=dict)  # of the files that were read
    remarks: list[Remark] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    helper_count: int = 0

    def copy(self) -> "GrammarDraft":
        """A draft to whose rules, entries and other collections one may add."""
        other = copy.copy(self)
        for name, value in vars(self).items():
            if isinstance(value, list | dict | set):
                setattr(other, name, value.copy())
        return other

    def warn(
        self,
        place: Place,
        kind: str,
        message: str,
        *,
        level: Literal["warning", "note", "hint"] = "warning",
    ) -> None:
        if (notice := Notice(place, kind, message, level)) not in self.notices[-100:]:
            self.notices.append(notice)

    def add(self, production: Production) -> None:
        if len(self.productions) >= MAX_PRODUCTIONS:
            raise production.place.error(f"the grammar has more than {MAX_PRODUCTIONS:,} rules")
        if len(production.body) > MAX_DAUGHTERS:
            raise production.place.error(f"a rule has at most {MAX_DAUGHTERS} parts in a row")
        self.productions.append(production)

    def read(self, path: Path, *, legacy: tuple[str, ...] = ("cp1252",)) -> str:
        """The text of one of the grammar's files, noted so that a change in it is seen."""
        data = self.content(path)
        self.digests[str(path.absolute())] = hashlib.sha256(data).hexdigest()
        text = decode_text(data, path, legacy=legacy)
        line, counted = 1, 0
        for found in _REMARK.finditer(text):
            line, counted = line + text.count("\n", counted, found.start()), found.start()
            self.remarks.append(Remark(found[1].lower(), found[2].strip(), Place(str(path), line)))
        return text

    def content(self, path: Path) -> bytes:
        """What one of the grammar's files holds. An editor's draft has its unsaved text instead."""
        return read_bytes(path, limit=MAX_GRAMMAR_BYTES)

    def may_name(self, path: Path) -> bool:
        """Whether the grammar may refer to this file. An editor's draft keeps it to one folder."""
        return True

    def note_folder(self, path: Path) -> None:
        """Let a file that is added to this folder, or removed from it, be seen."""
        self.digests[str(path.absolute())] = file_digest(str(path))

    def first_file(self, candidates: Iterable[Path]) -> Path | None:
        """The first that exists. The others are noted too, since one of them may yet appear."""
        for path in filter(self.may_name, candidates):
            if os.path.isfile(path):
                return path
            self.digests[str(path.absolute())] = file_digest(str(path))
        return None

    def has_read(self, path: Path) -> bool:
        return any(digest and path.samefile(read) for read, digest in self.digests.items())


def file_digest(path: str) -> str:
    """What a draft would note for this file or folder now."""
    if os.path.isdir(path):
        names = (str(file.relative_to(path)) for file in files_below(Path(path)))
        return hashlib.sha256(os.fsencode("\0".join(names))).hexdigest()
    if not os.path.isfile(path):
        return ""
    try:
        return hashlib.sha256(read_bytes(path, limit=MAX_GRAMMAR_BYTES)).hexdigest()
    except InputError:
        return ""


def files_below(folder: Path) -> list[Path]:
    """The files in a folder and its subfolders, sorted, without the hidden ones."""
    found: list[Path] = []
    for parent, folders, files in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += [Path(parent, name) for name in files if not name.startswith(".")]
        if len(found) > MAX_FOLDER_FILES:
            raise InputError(
                f"holds more than {MAX_FOLDER_FILES:,} files: is it a grammar?", folder
            )
    return sorted(found)
