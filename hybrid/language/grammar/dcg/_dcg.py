"""Reads a definite clause grammar with its includes and directives."""

from pathlib import Path

from hybrid._errors import InputError
from hybrid._files import bundled
from hybrid.language.grammar._draft import LANGUAGES, GrammarDraft
from hybrid.language.grammar._lists import Lists, OpenList, fill_list
from hybrid.language.grammar._meanings import Environment, MeaningError, read_meaning
from hybrid.language.grammar._rules import Kind
from hybrid.language.grammar._syntax import GrammarText, Node, read_clauses
from hybrid.language.grammar._terms import Var
from hybrid.language.grammar.dcg._goal_solver import Facts, Scope
from hybrid.language.grammar.dcg._rule_reader import RuleReader
from hybrid.language.text._words import normalise

MAX_INCLUDE_DEPTH = 50

_DIRECTIVES = (
    "capitalise, compounds, courtesy, include, inline, language, lexicon, list, ngram, "
    "no_courtesy, reserved, start"
    ", proofread, comma_before, comma_after, question_mark, exclamation_mark"
)
_PUNCTUATING = ("comma_before", "comma_after", "question_mark", "exclamation_mark")
# These tell Prolog how to run a grammar, and do not change what it derives.
_PROLOG_DIRECTIVES = ("table", "discontiguous", "dynamic", "use_module", "set_prolog_flag")


def read_dcg(text: str, draft: GrammarDraft, lists: Lists) -> None:
    """Fill `draft` from the text of its main file."""
    reader = _Reader(draft)
    reader.file(GrammarText(text, draft.path), depth=0)
    reader.finish(lists)


class _Reader:
    def __init__(self, draft: GrammarDraft) -> None:
        self._draft = draft
        self._facts = Facts()
        self._rules: list[tuple[Node, GrammarText]] = []
        self._lists: dict[str, OpenList] = {}
        self._settings: dict[str, int] = {}  # the include depth at which each was given

    def file(self, source: GrammarText, depth: int) -> None:
        for clause in read_clauses(source):
            if clause.is_operator("-->"):
                self._rules.append((clause, source))
            elif clause[:2] == ("prefix", ":-"):
                self._directive(clause.parts[0], source, depth)
            else:
                self._facts.add(clause, source)

    def finish(self, lists: Lists) -> None:
        """Rules come last, since their goals may use facts from anywhere."""
        draft = self._draft
        reader = RuleReader(draft, self._facts)
        for rule, source in self._rules:
            reader.read(rule, source)
        for open_list in self._lists.values():
            fill_list(open_list, lists, draft)
        if draft.start is None:
            written = [rule for rule in draft.productions if rule.kind is Kind.RULE]
            in_main = [rule for rule in written if rule.place.path == draft.path]
            for first in (in_main or written)[:1]:
                draft.start = (first.head[0], *(Var() for _ in first.head[1:]))

    def _directive(self, node: Node, source: GrammarText, depth: int) -> None:
        draft = self._draft
        match node:
            case Node("compound", "include", (file,)):
                self._include(file, source, depth)
            case Node("compound", "language", (language,)):
                if language.value not in LANGUAGES:
                    raise source.error(language, f"the languages are {', '.join(LANGUAGES)}")
                if self._overrides(node, source, depth):
                    draft.language = language.value
            case Node("compound", "start", (start,)):
                if self._overrides(node, source, depth):
                    draft.start = Scope(source).callable(start, "a nonterminal")
                    draft.start_place = source.place(start.offset)
            case Node("compound", "ngram", (model,)):
                if self._overrides(node, source, depth):
                    draft.ngram = _resource(model, source)
            case Node("compound", "lexicon", (lexicon,)):
                draft.lexicons.append(_resource(lexicon, source))
            case Node("compound", "list", (_,) | (_, Node("list"))):
                open_list = _open_list(node, source)
                self._lists[open_list.name] = open_list
            case Node("compound", "inline" | "capitalise" as name, parts):
                marked = draft.inlined if name == "inline" else draft.capitalised
                marked.update({_symbol(part, source): source.place(part.offset) for part in parts})
            case Node("compound", "reserved", parts) if not any(part.parts for part in parts):
                draft.reserved.update(normalise(str(part.value)) for part in parts)
            case Node("compound", name, parts) if name in _PUNCTUATING:
                draft.punctuated.setdefault(name, set()).update(_symbol(p, source) for p in parts)
            case Node("atom", "proofread"):
                draft.proofread = True
            case Node("compound", "courtesy", parts):
                draft.courtesy.update(_phrase(part, source) for part in parts)
            case Node("atom", "no_courtesy"):
                draft.usual_courtesy = False
            case Node("atom", "compounds"):
                draft.compounds = True
            case Node("compound", name) if name in _PROLOG_DIRECTIVES:
                pass
            case _:
                cause = f"unknown directive, or wrong arguments; there are {_DIRECTIVES}"
                raise source.error(node, cause)

    def _overrides(self, directive: Node, source: GrammarText, depth: int) -> bool:
        """An including file has the last word over the files it includes."""
        earlier = self._settings.get(directive.value, MAX_INCLUDE_DEPTH + 1)
        if depth == earlier == 0:
            raise source.error(directive, f"{directive.value} is given twice")
        self._settings[directive.value] = min(depth, earlier)
        return depth < earlier

    def _include(self, file: Node, source: GrammarText, depth: int) -> None:
        name = _file_name(file, source)
        folders = (Path(source.path).parent, bundled("grammar"))
        candidates = [folder / (name + suffix) for folder in folders for suffix in ("", ".dcg")]
        path = self._draft.first_file(candidates)
        if path is None:
            raise source.error(file, f"there is no {name} beside this file or among the bundled")
        if depth >= MAX_INCLUDE_DEPTH:
            raise source.error(file, f"includes nest deeper than {MAX_INCLUDE_DEPTH}")
        if not self._draft.has_read(path):
            self.file(GrammarText(self._draft.read(path), str(path)), depth + 1)


def _file_name(node: Node, source: GrammarText) -> str:
    if node.kind not in ("atom", "string") or not node.value:
        raise source.error(node, "expected a file name in quotes, like 'verbs.dcg'")
    return node.value


def _phrase(node: Node, source: GrammarText) -> str:
    if node.kind not in ("atom", "string") or not node.value.split():
        raise source.error(node, 'expected a word or a phrase, like danke or "hey Computer"')
    return " ".join(map(normalise, node.value.split()))


def _resource(node: Node, source: GrammarText) -> str:
    """A bundled name as it is, or the full path of a file beside the grammar."""
    name = _file_name(node, source)
    return name if name in LANGUAGES else str((Path(source.path).parent / name).absolute())


def _symbol(node: Node, source: GrammarText) -> str:
    match node:
        case Node("atom", name):
            return name
        case Node("operator", "/" | "//", (Node("atom", name), Node("number", arity))):
            return f"{name}/{arity}"
    raise source.error(node, "expected a nonterminal's name, like np or np/2")


def _open_list(directive: Node, source: GrammarText) -> OpenList:
    pattern, *given = directive.parts
    if pattern.kind not in ("atom", "compound") or any(p.kind != "atom" for p in pattern.parts):
        raise source.error(pattern, "expected a list's name and keys, like device(domain)")
    place = source.place(directive.offset)
    try:
        defaults = read_meaning(given[0], source).evaluate(Environment({}, {})) if given else []
    except MeaningError as error:
        raise InputError(str(error), *place) from None
    return OpenList(pattern.value, tuple(key.value for key in pattern.parts), defaults, place)
