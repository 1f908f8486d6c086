"""What a grammar says, in whichever format it was written, before it is compiled."""

import hashlib
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from hybrid._errors import InputError
from hybrid._files import decode_text, read_bytes
from hybrid.acoustic._phones import PHONE_SETS, Pronunciation
from hybrid.language.grammar._categories import Reading
from hybrid.language.grammar._rules import Place, Production, Symbol
from hybrid.language.grammar._terms import Compound

LANGUAGES = tuple(PHONE_SETS)

MAX_GRAMMAR_BYTES = 16 << 20
MAX_PRODUCTIONS = 300_000
MAX_DAUGHTERS = 200


@dataclass
class GrammarDraft:
    """Every reader fills one of these."""

    path: str
    productions: list[Production] = field(default_factory=list)
    start: Compound | None = None
    start_place: Place | None = None
    language: str = "de"
    lexicons: list[str] = field(default_factory=list)  # bundled names, or paths
    ngram: str | None = None
    compounds: bool = False
    reserved: set[str] = field(default_factory=set)  # words that the wildcard does not take
    courtesy: set[str] = field(default_factory=set)  # phrases that speech may hold anywhere
    usual_courtesy: bool = True  # whether the language's own such phrases count too
    entries: dict[str, list[Reading]] = field(default_factory=dict)  # words that need no rule
    pronunciations: dict[str, tuple[Pronunciation, ...]] = field(default_factory=dict)
    open_lists: dict[Symbol, Place] = field(default_factory=dict)
    inlined: dict[str, Place] = field(default_factory=dict)  # by symbol or bare name
    capitalised: dict[str, Place] = field(default_factory=dict)
    proofread: bool = False  # whether typed text is weighed by its capitals and marks
    punctuated: dict[str, set[str]] = field(default_factory=dict)  # symbols, by directive
    # For a format that names its features: how a tree shows those of a category.
    describe_features: Callable[[Compound], tuple[str, ...]] | None = None
    digests: dict[str, str] = field(default_factory=dict)  # of the files that were read

    def add(self, production: Production) -> None:
        if len(self.productions) >= MAX_PRODUCTIONS:
            raise production.place.error(f"the grammar has more than {MAX_PRODUCTIONS:,} rules")
        if len(production.body) > MAX_DAUGHTERS:
            raise production.place.error(f"a rule has at most {MAX_DAUGHTERS} parts in a row")
        self.productions.append(production)

    def read(self, path: Path, *, legacy: tuple[str, ...] = ("cp1252",)) -> str:
        """The text of one of the grammar's files, noted so that a change in it is seen."""
        data = read_bytes(path, limit=MAX_GRAMMAR_BYTES)
        self.digests[str(path.absolute())] = hashlib.sha256(data).hexdigest()
        return decode_text(data, path, legacy=legacy)

    def first_file(self, candidates: Iterable[Path]) -> Path | None:
        """The first that exists. The others are noted too, since one of them may yet appear."""
        for path in candidates:
            if os.path.isfile(path):
                return path
            self.digests[str(path.absolute())] = ""
        return None

    def has_read(self, path: Path) -> bool:
        return any(digest and path.samefile(read) for read, digest in self.digests.items())


def file_digest(path: str) -> str:
    """What `GrammarDraft.read` would note for this file now."""
    if not os.path.isfile(path):
        return ""
    try:
        return hashlib.sha256(read_bytes(path, limit=MAX_GRAMMAR_BYTES)).hexdigest()
    except InputError:
        return ""
