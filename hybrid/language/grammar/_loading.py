"""Finds a grammar, reads it in its format, and keeps the compiled form in the cache."""

import json
import logging
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from hybrid._cache import cached
from hybrid._errors import HybridError, InputError
from hybrid._files import StrPath, bundled, read_text
from hybrid.language.grammar._compiling import Compiled, compile_draft
from hybrid.language.grammar._draft import LANGUAGES, GrammarDraft, Notice, file_digest
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._lists import Lists, fill_lists, read_lists
from hybrid.language.grammar._recursion import deep_recursion
from hybrid.language.grammar.checks._list_values import warn_of_list_values
from hybrid.language.grammar.dcg._dcg import read_dcg
from hybrid.language.grammar.importers._formats import read_any
from hybrid.language.grammar.words._pronunciations import pronounce_as_remarked
from hybrid.language.grammar.words._terminals import speak_figures
from hybrid.language.grammar.words._vocabulary_file import read_vocabulary, words_meant

GivenLists = StrPath | Mapping[str, Any] | None

_MOST_NOTICES = 10
_UNUSED_WORDS_NAMED = 8
_log = logging.getLogger("hybrid")


def load_grammar(
    name_or_path: StrPath,
    *,
    lists: GivenLists = None,
    vocabulary: StrPath | Iterable[str] | None = None,
    language: str | None = None,
    model_language: str | None = None,
    quiet: bool = False,
) -> Grammar:
    """A bundled grammar such as `de/home`, or a file or folder in any of the supported formats.

    A grammar that does not state its language has `language`, or else `model_language`.
    With `quiet`, the warnings in `grammar.draft.notices` are not logged.
    """
    if language not in (None, *LANGUAGES):
        raise HybridError(f"there is no language {language!r}: choose from {', '.join(LANGUAGES)}")
    path = find_grammar(name_or_path)
    given = read_lists(lists)
    blank = GrammarDraft(str(path), asked_language=language, model_language=model_language)
    with deep_recursion(str(path)):
        compiled = _compile_cached(blank, given)
    if not quiet:
        _report(compiled.draft.notices)
    return _assemble(str(name_or_path), compiled, lists, vocabulary, quiet)


def with_lists(grammar: Grammar, lists: GivenLists) -> Grammar:
    """`grammar` with other entries in its open lists. Its own files are not read again."""
    with deep_recursion(grammar.name):
        compiled = _compile_with(grammar.stated, read_lists(lists))
    _report([each for each in compiled.draft.notices if each not in grammar.draft.notices])
    return _assemble(grammar.name, compiled, lists, grammar.allowed_words, quiet=True)


def load_draft(
    name: str, blank: GrammarDraft, lists: GivenLists, vocabulary: StrPath | Iterable[str] | None
) -> Grammar:
    """The grammar that an editor's draft reads, without the cache and without logging."""
    with deep_recursion(blank.path):
        compiled = _compile(blank, read_lists(lists))
    return _assemble(name, compiled, lists, vocabulary, quiet=True)


def grammar_from_text(text: str, *, lists: GivenLists = None) -> Grammar:
    """A DCG given as a string. Its includes are looked for in the working folder."""
    draft = GrammarDraft("<grammar>", model_language="de")
    with deep_recursion(draft.path):
        read_dcg(text, draft)
        speak_figures(draft)
        return Grammar(draft.path, _compile_with(draft, read_lists(lists)))


def bundled_grammars() -> list[str]:
    """The names of the bundled grammars that have a start symbol."""
    files = sorted(bundled("grammar").glob("*/*.dcg"))
    return [f"{f.parent.name}/{f.stem}" for f in files if ":- start(" in read_text(f)]


def find_grammar(name_or_path: StrPath) -> Path:
    """The file or folder that a grammar's name stands for."""
    path = Path(name_or_path)
    if os.path.isfile(path) or path.suffix or path.is_absolute():
        return path
    if os.path.isfile(shipped := bundled("grammar", f"{name_or_path}.dcg")):
        return shipped
    if os.path.isdir(path):
        return path
    names = ", ".join(bundled_grammars())
    raise InputError(f"is neither a grammar file nor a bundled grammar ({names})", name_or_path)


def _compile_cached(blank: GrammarDraft, lists: Lists) -> Compiled:
    path = Path(blank.path)
    if not (digest := file_digest(blank.path)):
        return _compile(blank, lists)  # a pipe can be read only once; the rest gets its message
    # Which other files a grammar reads shows only once it is read. So an entry says what they
    # held, and if one has changed, their present content joins the key.
    key = [str(path), str(path.absolute()), digest, lists.path]
    key.append(repr((blank.asked_language, blank.model_language, lists.slips)))
    key.append(json.dumps(dict(lists.entries), default=repr, skipkeys=True))
    built: list[Compiled] = []

    def build() -> Compiled:
        built.append(_compile(blank, lists))
        return built[0]

    while True:
        compiled = cached("grammar", key, build)
        recorded = compiled.draft.digests
        if built or recorded == (present := {file: file_digest(file) for file in recorded}):
            return compiled
        key.append(json.dumps(present))


def _compile(draft: GrammarDraft, lists: Lists) -> Compiled:
    read_any(Path(draft.path), draft)
    pronounce_as_remarked(draft)
    speak_figures(draft)
    return _compile_with(draft, lists)


def _compile_with(stated: GrammarDraft, lists: Lists) -> Compiled:
    draft = stated.copy()
    fill_lists(draft, lists)
    warn_of_list_values(draft, stated.productions)
    return compile_draft(draft, stated)


def _assemble(
    name: str,
    compiled: Compiled,
    lists: GivenLists,
    vocabulary: StrPath | Iterable[str] | None,
    quiet: bool,
) -> Grammar:
    files = [Path(each) for each in (lists, vocabulary) if isinstance(each, str | os.PathLike)]
    whole = Grammar(name, compiled, other_files=files)
    if vocabulary is None:
        return whole
    lines = {line: words_meant(line, whole.language, whole) for line in read_vocabulary(vocabulary)}
    allowed = frozenset(word for words in lines.values() for word in words)
    grammar = Grammar(name, compiled, vocabulary=allowed, other_files=files)
    if not quiet and (known := set(grammar.vocabulary())):
        unused = sorted(
            line for line, words in lines.items() if not known.issuperset(words or [""])
        )
        _report_unused_words(unused, vocabulary, name)
    return grammar


def _report(notices: list[Notice]) -> None:
    logged = [notice for notice in notices if notice.level != "hint"]
    for place, _, message, level in logged[:_MOST_NOTICES]:
        _log.log(logging.INFO if level == "note" else logging.WARNING, "%s: %s", place, message)
    if len(logged) > _MOST_NOTICES:
        _log.warning("hybrid check lists %d more warnings", len(logged) - _MOST_NOTICES)


def _report_unused_words(unused: list[str], vocabulary: object, name: str) -> None:
    if unused:
        source = vocabulary if isinstance(vocabulary, str | os.PathLike) else "vocabulary"
        others = len(unused) - _UNUSED_WORDS_NAMED
        named = ", ".join(unused[:_UNUSED_WORDS_NAMED]) + (f" and {others} more" * (others > 0))
        _log.warning("%s: no sentence of %s can contain %s", source, name, named)
