"""Imports the JSpeech Grammar Format, by translating its rules into those of a DCG."""

import re
from pathlib import Path

from hybrid._files import declared_encodings, read_bytes
from hybrid.language.grammar._draft import MAX_GRAMMAR_BYTES, GrammarDraft
from hybrid.language.grammar._rules import nonterminal
from hybrid.language.grammar._syntax import Construct, GrammarText
from hybrid.language.grammar.dcg._goal_solver import Facts
from hybrid.language.grammar.dcg._rule_reader import RuleReader
from hybrid.language.grammar.importers._jsgf_syntax import HEADER, File, read_file
from hybrid.language.grammar.words._language import settle_language

_START = "<public>"
_MOST_FILES = 200
_ENCODING = re.compile(rb"#JSGF[ \t]+[^\s;]+[ \t]+([\w-]+)", re.IGNORECASE)
_SUBSTITUTION = re.compile(r"([^\W\d_]+):\w+")


def read(path: Path, draft: GrammarDraft) -> None:
    """Any public rule of the main file is a sentence. Its meaning is `{"tags": [...]}`."""
    importer = _Importer(draft)
    main = importer.load(path)
    public = [name for name, rule in main.rules.items() if rule.value]
    if not public:
        raise main.source.error(0, "the grammar has no public rule")
    for name in public if len(public) > 1 else ():
        at = main.rules[name].offset
        importer.add(_START, Construct("atom", name, (), at), main.source)
    importer.translate(main)
    draft.start = nonterminal(_START if len(public) > 1 else public[0])
    header = HEADER.search(main.source.text)
    locale = (header[1], main.source.place(header.start(1))) if header and header[1] else None
    words = (part.spelling for rule in draft.productions for part in rule.body)
    how = '"#JSGF V1.0 UTF-8 {};"'
    settle_language(draft, filter(None, words), locale, how_to_state=how)


class _Importer:
    def __init__(self, draft: GrammarDraft) -> None:
        self._draft = draft
        self._reader = RuleReader(draft, Facts())
        self._files: dict[Path, File] = {}
        self._needed: dict[str, tuple[File, str]] = {}
        self._pending: list[str] = []

    def load(self, path: Path) -> File:
        if path.resolve() not in self._files:
            header = _ENCODING.search(read_bytes(path, limit=MAX_GRAMMAR_BYTES))
            text = self._draft.read(path, legacy=declared_encodings(header[1] if header else b""))
            self._files[path.resolve()] = read_file(GrammarText(text, str(path)))
        return self._files[path.resolve()]

    def add(self, symbol: str, body: Construct, source: GrammarText) -> None:
        head = Construct("atom", symbol, (), body.offset)
        self._reader.read(Construct("operator", "-->", (head, body), body.offset), source)

    def translate(self, main: File) -> None:
        """All rules of the main file, and those of other files that they need."""
        for name in main.rules:
            self._symbol(main, name)
        for imported in main.imports:
            self._imported(imported, main)
        for symbol in self._pending:
            file, name = self._needed[symbol]
            self.add(symbol, self._resolved(file.rules[name].parts[0], file), file.source)

    def _symbol(self, file: File, name: str) -> str:
        is_main = file is next(iter(self._files.values()))
        symbol = name if is_main else f"{file.name}.{name}"
        if symbol not in self._needed:
            self._needed[symbol] = (file, name)
            self._pending.append(symbol)
        return symbol

    def _resolved(self, node: Construct, file: File) -> Construct:
        if node.kind == "reference":
            return Construct("atom", self._symbol(*self._find(node, file)), (), node.offset)
        if node.kind == "string" and (found := _SUBSTITUTION.fullmatch(node.value)):
            cause = f'JSGF has no substitutions, so "{node.value}" is that or "{found[1]}"'
            place = file.source.place(node.offset)
            self._draft.warn(place, "template", f"{cause}; Rhasspy's sentences.ini has them")
            either = Construct("operator", ";", (node._replace(value=found[1]), node), node.offset)
            return Construct("parentheses", False, (either,), node.offset)
        if node.is_operator("==>"):
            return node._replace(parts=(self._resolved(node.parts[0], file), node.parts[1]))
        return node._replace(parts=tuple(self._resolved(part, file) for part in node.parts))

    def _find(self, reference: Construct, file: File) -> tuple[File, str]:
        grammar, _, name = reference.value.rpartition(".")
        if name in file.rules and (not grammar or _is_named(file, grammar)):
            return file, name
        others = [
            self._imported(each, file)
            for each in file.imports
            if each.value.rpartition(".")[2] in (name, "*")
        ]
        if grammar:
            named = [other for other in others if _is_named(other, grammar)]
            others = named or [self._imported(reference, file)]
        found = {other.name: other for other in others if _is_public(other, name)}
        if len(found) > 1:
            raise file.source.error(reference, f"<{name}> is in both {' and '.join(found)}")
        if not found:
            raise file.source.error(reference, f"<{reference.value}> is not defined")
        return next(iter(found.values())), name

    def _imported(self, reference: Construct, file: File) -> File:
        grammar, _, name = reference.value.rpartition(".")
        folder = Path(file.source.path).parent
        stems = dict.fromkeys([grammar.replace(".", "/"), grammar, grammar.rpartition(".")[2]])
        # Packages are folders below a root, which lies above a file that is in a package itself.
        root = folder.joinpath(*[".."] * file.name.count("."))
        candidates = [
            base / f"{stem}{suffix}"
            for base in dict.fromkeys([folder, root])
            for stem in stems
            for suffix in (".gram", ".jsgf")
        ]
        if (path := self._draft.first_file(candidates)) is None:
            raise file.source.error(reference, f"there is no {grammar}.gram beside this file")
        if len(self._files) > _MOST_FILES:
            raise file.source.error(reference, f"more than {_MOST_FILES} files are imported")
        other = self.load(path)
        if name != "*" and not _is_public(other, name):
            raise file.source.error(reference, f"{path.name} has no public rule <{name}>")
        return other


def _is_named(file: File, grammar: str) -> bool:
    return grammar in (file.name, file.name.rpartition(".")[2])


def _is_public(file: File, name: str) -> bool:
    return name in file.rules and file.rules[name].value
