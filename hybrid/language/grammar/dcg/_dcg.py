"""Reads a definite clause grammar with its includes and directives."""

from decimal import Decimal
from pathlib import Path

from hybrid._errors import InputError
from hybrid._files import bundled
from hybrid.language.grammar._draft import LANGUAGES, GrammarDraft, OpenList
from hybrid.language.grammar._helpers import Branch, Helpers
from hybrid.language.grammar._meanings import Environment, MeaningError, read_meaning
from hybrid.language.grammar._operators import USUAL_OPERATORS
from hybrid.language.grammar._rules import Place, label, nonterminal
from hybrid.language.grammar._syntax import Construct, GrammarText, read_clauses
from hybrid.language.grammar.dcg._goal_solver import Facts, Scope
from hybrid.language.grammar.dcg._rule_reader import RuleReader
from hybrid.language.grammar.words._language import settle_language
from hybrid.language.grammar.words._pronunciations import add_pronunciation, phones_of
from hybrid.language.grammar.words._ranges import NumberRules, numbers_between
from hybrid.language.text._words import normalise

MAX_INCLUDE_DEPTH = 50

_DIRECTIVES = (
    "capitalise, compounds, courtesy, include, inline, language, lexicon, list, ngram, "
    "no_courtesy, op, pronounce, proofread, range, reserved, start"
)
# These tell Prolog how to run a grammar, and do not change what it derives.
_PROLOG_DIRECTIVES = (
    *("table", "discontiguous", "dynamic", "multifile", "module", "use_module"),
    *("set_prolog_flag", "style_check", "initialization", "encoding"),
)
_INCLUDING = ("include", "consult", "ensure_loaded")


def read_dcg(text: str, draft: GrammarDraft) -> None:
    """Fill `draft` from the text of its main file."""
    reader = _Reader(draft)
    reader.file(GrammarText(text, draft.path), depth=0)
    reader.finish()


class _Reader:
    def __init__(self, draft: GrammarDraft) -> None:
        self._draft = draft
        self._facts = Facts()
        self._operators = USUAL_OPERATORS
        self._rules: list[tuple[Construct, GrammarText]] = []
        self._lists: dict[str, OpenList] = {}
        self._settings: dict[str, int] = {}  # the include depth at which each was given
        self._language: tuple[str, Place] | None = None
        self._spoken: list[tuple[Construct, GrammarText]] = []  # directives that need the language

    def file(self, source: GrammarText, depth: int) -> None:
        clauses, self._operators = read_clauses(source, self._operators)
        for clause in clauses:
            if clause.is_operator("-->"):
                self._rules.append((clause, source))
            elif clause[:2] == ("prefix", ":-"):
                self._directive(clause.parts[0], source, depth)
            else:
                self._facts.add(clause, source)
                if clause.kind == "unreadable":
                    cause = f"this clause for {clause.value[0]} cannot be read, and is passed over"
                    self._draft.warn(source.place(clause.offset), "syntax", cause, level="hint")

    def finish(self) -> None:
        """Rules come last, since their goals may use facts from anywhere."""
        draft = self._draft
        reader = RuleReader(draft, self._facts)
        for rule, source in self._rules:
            reader.read(rule, source)
        draft.lists += self._lists.values()
        self._warn_of_expanded_rules()
        self._settle_language()
        for directive, source in self._spoken:
            try:
                (_pronounce if directive.value == "pronounce" else _range)(directive, source, draft)
            except ValueError as error:
                raise source.error(directive, str(error)) from None

    def _warn_of_expanded_rules(self) -> None:
        """To Prolog, `det([the|S], S).` is one more rule for `det`."""
        rules = self._draft.productions
        terms = (term for rule in rules for term in (rule.head, *(part.term for part in rule.body)))
        expanded = {f"{label(term[0])}/{len(term) + 1}" for term in terms}
        for symbol, place in self._facts.uncalled.items():
            if symbol in expanded:
                cause = f"the clauses of {symbol} are passed over: write a rule with -->"
                self._draft.warn(place, "syntax", cause)

    def _settle_language(self) -> None:
        draft = self._draft
        stated = self._language
        if not stated and "de" in (*draft.lexicons, draft.ngram):
            stated = ("de", Place(draft.path))
        # The words of a grammar with a lexicon file are mostly in that file, and tell nothing.
        parts = [] if draft.lexicons else [p for rule in draft.productions for p in rule.body]
        words = (part.spelling for part in parts if part.spelling)
        settle_language(draft, words, stated, how_to_state=":- language({}).", default="de")

    def _directive(self, node: Construct, source: GrammarText, depth: int) -> None:
        draft = self._draft
        match node:
            case Construct("compound", name, (files,)) if name in _INCLUDING:
                for file in files.parts if files.kind == "list" else (files,):
                    self._include(file, source, depth)
            case Construct("list", False, files):
                for file in files:
                    self._include(file, source, depth)
            case Construct("compound", "pronounce", (_, _)):
                self._spoken.append((node, source))
            case Construct("compound", "range", (_, _, _, *_)):
                self._spoken.append((node, source))
            case Construct("compound", "language", (language,)):
                if language.value not in LANGUAGES:
                    raise source.error(language, f"the languages are {', '.join(LANGUAGES)}")
                if self._overrides(node, source, depth):
                    self._language = (language.value, source.place(language.offset))
            case Construct("compound", "start", (start,)):
                if self._overrides(node, source, depth):
                    draft.start = Scope(source).callable(start, "a nonterminal")
                    draft.start_place = source.place(start.offset)
            case Construct("compound", "ngram", (model,)):
                if self._overrides(node, source, depth):
                    draft.ngram = _resource(model, source, draft)
            case Construct("compound", "lexicon", (lexicon,)):
                draft.lexicons.append(_resource(lexicon, source, draft))
            case Construct("compound", "list", (_,) | (_, Construct("list"))):
                open_list = _open_list(node, source, draft)
                self._lists[open_list.name] = open_list
            case Construct("compound", "inline" | "capitalise" as name, parts):
                marked = draft.inlined if name == "inline" else draft.capitalised
                marked.update({_symbol(part, source): source.place(part.offset) for part in parts})
            case Construct("compound", "reserved", parts) if not any(part.parts for part in parts):
                draft.reserved.update(normalise(str(part.value)) for part in parts)
            case Construct("atom", "proofread"):
                draft.proofread = True
            case Construct("compound", "courtesy", parts):
                draft.courtesy.update(_phrase(part, source) for part in parts)
            case Construct("atom", "no_courtesy"):
                draft.usual_courtesy = False
            case Construct("atom", "compounds"):
                draft.compounds = True
            case Construct("compound", name) if name in _PROLOG_DIRECTIVES:
                pass
            case _:
                cause = f"unknown directive, or wrong arguments; there are {_DIRECTIVES}"
                raise source.error(node, cause)

    def _overrides(self, directive: Construct, source: GrammarText, depth: int) -> bool:
        """An including file has the last word over the files it includes."""
        earlier = self._settings.get(directive.value, MAX_INCLUDE_DEPTH + 1)
        if depth == earlier == 0:
            raise source.error(directive, f"{directive.value} is given twice")
        self._settings[directive.value] = min(depth, earlier)
        return depth < earlier

    def _include(self, file: Construct, source: GrammarText, depth: int) -> None:
        if file[:2] == ("compound", "library"):
            return
        name = _file_name(file, source)
        suffixes = ("", ".dcg", ".pl")
        folders = (Path(source.path).parent, bundled("grammar"))
        candidates = [folder / (name + suffix) for folder in folders for suffix in suffixes]
        path = self._draft.first_file(candidates)
        if path is None:
            raise source.error(file, f"there is no {name} beside this file or among the bundled")
        if depth >= MAX_INCLUDE_DEPTH:
            raise source.error(file, f"includes nest deeper than {MAX_INCLUDE_DEPTH}")
        if not self._draft.has_read(path):
            self.file(GrammarText(self._draft.read(path), str(path)), depth + 1)


def _file_name(node: Construct, source: GrammarText) -> str:
    if node.kind not in ("atom", "string") or not node.value:
        raise source.error(node, "expected a file name in quotes, like 'verbs.dcg'")
    return node.value


def _phrase(node: Construct, source: GrammarText) -> str:
    if node.kind not in ("atom", "string") or not node.value.split():
        raise source.error(node, 'expected a word or a phrase, like danke or "hey Computer"')
    return " ".join(map(normalise, node.value.split()))


def _resource(node: Construct, source: GrammarText, draft: GrammarDraft) -> str:
    """A bundled name as it is, or the full path of a file beside the grammar."""
    name = _file_name(node, source)
    if name in LANGUAGES:
        return name
    if not draft.may_name(path := (Path(source.path).parent / name).absolute()):
        raise source.error(node, f"{name} may not be read")
    return str(path)


def _symbol(node: Construct, source: GrammarText) -> str:
    match node:
        case Construct("atom", name):
            return name
        case Construct(
            "operator", "/" | "//", (Construct("atom", name), Construct("number", arity))
        ):
            return f"{name}/{arity}"
    raise source.error(node, "expected a nonterminal's name, like np or np/2")


def _open_list(directive: Construct, source: GrammarText, draft: GrammarDraft) -> OpenList:
    pattern, *given = directive.parts
    if pattern.kind not in ("atom", "compound") or any(p.kind != "atom" for p in pattern.parts):
        raise source.error(pattern, "expected a list's name and keys, like device(domain)")
    place = source.place(directive.offset)
    for node in given[0].walk() if given else ():
        if node.kind == "variable":
            cause = f'{node.value} is a variable and is left out; quote it like "{node.value}"'
            draft.warn(source.place(node.offset), "null", cause)
    try:
        defaults = read_meaning(given[0], source).evaluate(Environment({}, {})) if given else []
    except MeaningError as error:
        raise InputError(str(error), *place) from None
    return OpenList(pattern.value, tuple(key.value for key in pattern.parts), defaults, place)


def _pronounce(directive: Construct, source: GrammarText, draft: GrammarDraft) -> None:
    word, how = directive.parts
    if word.kind not in ("atom", "string", "number") or len(str(word.value).split()) != 1:
        raise ValueError('expected one word in quotes and its sound, like "Xiaomi", "schau mi"')
    if how.kind not in ("atom", "string"):
        raise ValueError('expected the sound in quotes: words, or phones like "/S aU m i:/"')
    spelling = normalise(str(word.value).strip())
    add_pronunciation(draft, spelling, phones_of(how.value, draft.language))
    draft.pronounced_at[spelling] = source.place(word.offset)


def _range(directive: Construct, source: GrammarText, draft: GrammarDraft) -> None:
    """Defines `name`, and `name(counted)` if a rule asks for it."""
    name, *limits = directive.parts
    if name.kind != "atom" or len(limits) > 3 or any(each.kind != "number" for each in limits):
        raise ValueError("expected a name, two limits and perhaps a step, like range(level, 0, 10)")
    values = [n.value if isinstance(n.value, int) else Decimal(str(n.value)) for n in limits]
    numbers = numbers_between(*values)
    helpers = Helpers(draft, source.place(directive.offset))
    rules = NumberRules(helpers)
    used = {part.term[0] for production in draft.productions for part in production.body}
    plain, counted = nonterminal(name.value), nonterminal(name.value, "counted")
    if counted[0] in used:
        helpers.define(counted, [Branch((rules.any_of(numbers, counted=True),))])
    if plain[0] in used or counted[0] not in used:
        helpers.define(plain, [Branch((rules.any_of(numbers),))])
