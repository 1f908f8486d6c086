"""Finds a grammar, reads it in its format, and keeps the compiled form in the cache."""

import json
import logging
import os
from collections.abc import Iterable, Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

from hybrid._cache import cached
from hybrid._errors import InputError
from hybrid._files import StrPath, bundled, read_text
from hybrid.language.grammar._compiling import Compiled, compile_statement
from hybrid.language.grammar._draft import GrammarDraft, file_digest
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._lists import Lists, read_lists
from hybrid.language.grammar._recursion import deep_recursion
from hybrid.language.grammar._rules import label
from hybrid.language.grammar.dcg._dcg import read_dcg
from hybrid.language.text._words import normalise

GivenLists = StrPath | Mapping[str, Any] | None

# By suffix, the module whose `read(path, draft)` imports that format. Any other is a DCG.
_IMPORTERS = {
    ".gram": "_jsgf",
    ".jsgf": "_jsgf",
    ".cfg": "_nltk",
    ".pcfg": "_nltk",
    ".fcfg": "_nltk",
    ".grammar": "_julius",
    ".voca": "_julius",
    ".txt": "_phrases",
}
_log = logging.getLogger("hybrid")


def load_grammar(
    name_or_path: StrPath,
    *,
    lists: GivenLists = None,
    vocabulary: StrPath | Iterable[str] | None = None,
) -> Grammar:
    """A bundled grammar such as `de/home`, or a grammar file in any of the supported formats."""
    path = _find(name_or_path)
    given = read_lists(lists)
    with deep_recursion(str(path)):
        compiled = _compile_cached(path, given)
    files = [Path(each) for each in (lists, vocabulary) if isinstance(each, str | os.PathLike)]
    words = None if vocabulary is None else read_vocabulary(vocabulary)
    grammar = Grammar(str(name_or_path), compiled, vocabulary=words, other_files=files)
    _report_unused_lists(grammar, given)
    return grammar


def with_lists(grammar: Grammar, lists: GivenLists) -> Grammar:
    """`grammar` with other entries in its open lists."""
    return load_grammar(grammar.name, lists=lists, vocabulary=grammar.allowed_words)


def grammar_from_text(text: str, *, lists: GivenLists = None) -> Grammar:
    """A DCG given as a string. Its includes are looked for in the working folder."""
    draft = GrammarDraft("<grammar>")
    with deep_recursion(draft.path):
        read_dcg(text, draft, read_lists(lists))
        return Grammar(draft.path, compile_statement(draft))


def read_vocabulary(given: StrPath | Iterable[str]) -> frozenset[str]:
    """Word forms in lower case, from a file with one on each line or from the words themselves."""
    if not isinstance(given, str | os.PathLike):
        return frozenset(map(normalise, given))
    lines = [line.split() for line in read_text(given).replace("’", "'").split("\n")]
    for number, words in enumerate(lines, 1):
        if len(words) > 1:
            raise InputError("a vocabulary has one word on each line", given, number)
    if not any(lines):
        raise InputError("the vocabulary is empty", given)
    return frozenset(normalise(words[0]) for words in lines if words)


def bundled_grammars() -> list[str]:
    """The names of the bundled grammars that have a start symbol."""
    files = sorted(bundled("grammar").glob("*/*.dcg"))
    return [f"{f.parent.name}/{f.stem}" for f in files if ":- start(" in read_text(f)]


def _find(name_or_path: StrPath) -> Path:
    path = Path(name_or_path)
    if os.path.isfile(path) or path.suffix or path.is_absolute():
        return path
    if os.path.isfile(shipped := bundled("grammar", f"{name_or_path}.dcg")):
        return shipped
    names = ", ".join(bundled_grammars())
    raise InputError(f"is neither a grammar file nor a bundled grammar ({names})", name_or_path)


def _compile_cached(path: Path, lists: Lists) -> Compiled:
    if not os.path.isfile(path):  # a pipe can be read only once; anything else gets its message
        return _compile(path, lists)
    # Which other files a grammar reads shows only once it is read. So an entry says what they
    # held, and if one has changed, their present content joins the key.
    key = [str(path), str(path.absolute()), file_digest(str(path)), lists.path]
    key.append(json.dumps(dict(lists.entries), default=repr, skipkeys=True))
    built: list[Compiled] = []

    def build() -> Compiled:
        built.append(_compile(path, lists))
        return built[0]

    while True:
        compiled = cached("grammar", key, build)
        recorded = compiled.draft.digests
        if built or recorded == (present := {file: file_digest(file) for file in recorded}):
            return compiled
        key.append(json.dumps(present))


def _compile(path: Path, lists: Lists) -> Compiled:
    draft = GrammarDraft(str(path))
    if importer := _IMPORTERS.get(path.suffix.lower()):
        import_module(f"hybrid.language.grammar.importers.{importer}").read(path, draft)
    else:
        read_dcg(draft.read(path), draft, lists)
    return compile_statement(draft)


def _report_unused_lists(grammar: Grammar, lists: Lists) -> None:
    declared = sorted(map(label, grammar.draft.open_lists))
    for name in lists.entries:
        if name not in declared:
            has = f"it has {', '.join(declared)}" if declared else "it has none"
            _log.warning('%s: %s has no open list "%s"; %s', lists.path, grammar.name, name, has)
