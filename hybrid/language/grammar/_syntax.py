"""Prolog syntax, with the operators that grammars add: text in, syntax trees out."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from hybrid._errors import InputError
from hybrid.language.grammar._operators import Operator, Operators, any_of, take_declarations
from hybrid.language.grammar._rules import Place

MAX_NESTING = 50
MAX_OPERANDS = 100_000

_QUOTED = r"""'(?:[^'\\\n]|\\.|'')*+'|"(?:[^"\\\n]|\\.|"")*+\""""
_COMMENT = re.compile(rf"{_QUOTED}|(%.*|/\*[\s\S]*?(?:\*/|\Z))")
_BRACKET = re.compile(rf"{_QUOTED}|([(\[{{])|([)\]}}])")
_LEAF = rf"\d{{1,30}}(?:\.\d{{1,30}})?(?:[eE][-+]?\d\d?)?(?!\w)|[^\W\d]\w*|{_QUOTED}|\.\.\.|!"
_CLAUSE = re.compile(rf"(?:0'.|{_QUOTED}|\.{{2,}}|\.(?=\S)|[^.])*+(?:\.|\Z)")
_HELPER = re.compile(r"\s*([a-z]\w*)(?:\([^\n]*?\))?\s*:-")
_SHEBANG = re.compile(r"\A#!.*")
_ESCAPES = {"n": "\n", "t": "\t"}


class Construct(NamedTuple):
    """A piece of syntax.

    `kind` is atom, variable, number, string, compound, operator, prefix, postfix, list, braces or
    parentheses. `value` is the text, number, functor or operator; for a list, whether its last
    part is the tail. A clause of the kind unreadable has its name and its error as its value.
    """

    kind: str
    value: Any
    parts: tuple["Construct", ...]
    offset: int

    def is_operator(self, operator: str) -> bool:
        return self.kind == "operator" and self.value == operator

    def operands(self, operator: str) -> tuple["Construct", ...]:
        """The operands if this node is that operator, or else the node alone."""
        return self.parts if self.is_operator(operator) else (self,)

    def walk(self) -> Iterator["Construct"]:
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending.extend(reversed(node.parts))

    def shape(self) -> tuple[Any, ...]:
        """Equal for nodes that say the same in different places."""
        return tuple((node.kind, node.value, len(node.parts)) for node in self.walk())


class GrammarText:
    """The text of a grammar file, which turns offsets into places and errors."""

    def __init__(self, text: str, path: str) -> None:
        self.text = text
        self.path = path
        self._line_starts = [0, *(match.end() for match in re.finditer("\n", text))]

    def place(self, offset: int) -> Place:
        line = bisect_right(self._line_starts, offset)
        return Place(self.path, line, offset - self._line_starts[line - 1] + 1)

    def error(self, where: Construct | int, cause: str) -> InputError:
        offset = where if isinstance(where, int) else where.offset
        start = self.text.rfind("\n", 0, offset) + 1
        line = self.text[start:].partition("\n")[0]
        return InputError(cause, *self.place(offset), line)


class Misreading(Exception):
    """Raised with an offset and a cause inside a parse action, which does not know the file."""


def read_clauses(source: GrammarText, operators: Operators) -> tuple[list[Construct], Operators]:
    """The rules, facts and directives of a file, and `operators` with those that it declares."""
    text = _SHEBANG.sub(lambda line: " " * len(line[0]), _without_comments(source))
    text, operators = take_declarations(text, operators, source.error)
    _check_nesting(text, source)
    syntax = _file_syntax(operators)
    try:
        return parse_source(syntax, text, source), operators
    except InputError:
        unreadable: list[Construct] = []
        text = _CLAUSE.sub(lambda found: _set_aside(found, syntax, source, unreadable), text)
        return parse_source(syntax, text, source) + unreadable, operators


def _set_aside(
    clause: re.Match[str], syntax: Any, source: GrammarText, unreadable: list[Construct]
) -> str:
    """Blank a query, or a Prolog clause whose syntax is beyond ours, noting its error."""
    text, start = clause[0], clause.start()
    if helper := "-->" not in text and _HELPER.match(text):
        try:
            parse_source(syntax, text, GrammarText(text, source.path))
            return text
        except InputError as error:
            start += helper.start(1)
            place = source.place(start)
            cause = f"a rule calls {helper[1]}, which cannot be read: {error.cause}"
            unreadable.append(Construct("unreadable", (helper[1], place.error(cause)), (), start))
    return " " * len(text) if helper or text.lstrip().startswith("?-") else text


def parse_source(syntax: Any, text: str, source: GrammarText) -> list[Any]:
    """Apply a pyparsing element to `text`, which is `source` with its comments blanked."""
    import pyparsing

    try:
        return list(syntax.parse_string(text))
    except Misreading as misreading:
        raise source.error(*misreading.args) from None
    except pyparsing.ParseBaseException as error:
        offset = min(error.loc, len(text.rstrip()))
        raise source.error(offset, _explain(error.msg, text[offset:].lstrip())) from None


def _explain(expectation: str, rest: str) -> str:
    expected = "expected" + expectation.removeprefix("Expected")
    if not rest:
        return f"{expected}, but the file ends"
    if rest[0] in "'\"" and not re.match(_QUOTED, rest):
        return "this quotation mark is not closed on its line"
    if rest[0] in "„“”‚‘’«»":
        return "typographic quotation marks do not quote: use ' or \""
    return f"{expected}, found {rest.split()[0][:20]}"


def _without_comments(source: GrammarText) -> str:
    def blank(match: re.Match[str]) -> str:
        comment = match[1]
        if comment and comment[0] == "/" and not comment[2:].endswith("*/"):
            raise source.error(match.start(), "this comment is never closed with */")
        return " " * len(comment) if comment else match[0]

    text = re.sub("[„“”](.*?)[“”]|" + _COMMENT.pattern.replace("(%", "(?:%"), _plain, source.text)
    return _COMMENT.sub(blank, text).replace("\xa0", " ")


def _plain(match: re.Match[str]) -> str:
    """Undo what a word processor does to double quotation marks."""
    return match[0] if match[1] is None else f'"{match[1]}"'


def _check_nesting(text: str, source: GrammarText) -> None:
    depth = 0
    for match in _BRACKET.finditer(text):
        depth += bool(match[1]) - bool(match[2])
        if depth > MAX_NESTING:
            raise source.error(match.start(), f"brackets nest deeper than {MAX_NESTING}")


@lru_cache(8)
def _file_syntax(operators: Operators) -> Any:
    import pyparsing as pp

    infixes = {each.name: each for each in operators if not each.is_prefix}
    prefixes = {each.name: each for each in operators if each.is_prefix}

    def token(pattern: str, name: str) -> Any:
        return pp.Regex(pattern).set_name(name)

    def mark(pattern: str, name: str) -> Any:
        return token(pattern, name).suppress()

    def operator(pattern: str, kind: str) -> Any:
        return token(pattern, kind).set_parse_action(lambda _, at, t: Construct(kind, t[0], (), at))

    def bracketed(kind: str, opening: str, inside: Any) -> Any:
        whole = mark(opening, opening) - inside
        return whole.set_parse_action(lambda _, at, found: _bracketed(kind, list(found), at))

    def chain(infix: str) -> Any:
        rest = pp.ZeroOrMore(operator(infix, "operator") - operand)
        whole = operand + rest
        return whole.set_parse_action(lambda found: _by_precedence(list(found), infixes, prefixes))

    in_argument = any_of(infixes.keys() - {","})
    operand = pp.Forward().set_name("a term")
    term, argument = chain(in_argument + "|[,|]"), chain(in_argument)
    arguments = argument + pp.ZeroOrMore(mark(",", "','") - argument)
    close_round = mark(r"\)", "',' or ')'")
    close_square, close_curly = mark(r"\]", "',' or ']'"), mark(r"\}", "',' or '}'")

    leaf = token(rf"(?>{_LEAF})(?!\()", "a term").set_parse_action(_leaf)
    functor = token(_LEAF, "a term").set_parse_action(_leaf)
    compound = (functor + mark(r"\(", "'('") - arguments - close_round).set_parse_action(_compound)
    items = arguments + pp.Opt(token(r"\|", "'|'") - argument)
    primary = (
        leaf
        | compound
        | bracketed("list", r"\[", pp.Opt(items) + close_square)
        | bracketed("parentheses", r"\(", term + close_round)
        | bracketed("braces", r"\{", pp.Opt(term) + close_curly)
    ).set_name("a term")
    prefix = operator(r"-(?!-?>)|\^|\\\+", "prefix")
    postfix = operator(r"[?*+](?=\s*(?:[,;|):@.]|==>|\Z))", "postfix")
    affixed = (pp.Opt(prefix) + primary + pp.Opt(postfix)).set_parse_action(_affixed)
    if prefixes:
        # Without a term after it, the operator's name is a plain atom or a functor.
        before_term = rf"(?:{any_of(prefixes)})(?!(?<=\w)\()(?!\s*(?:{in_argument}|[,|.)\]}}]))"
        declared = operator(before_term, "prefix") + operand
        affixed = (declared.set_parse_action(_affixed) | affixed).set_name("a term")
    operand <<= affixed

    stop = mark(r"\.(?=\s|\Z)", "',' or a full stop")
    declaration = mark(r"(table|dynamic|discontiguous)\s", "table") + term
    declaration.set_parse_action(lambda found: Construct("compound", "table", (), found[0].offset))
    directive = (
        operator(":-", "prefix") - (declaration | term).set_name("a directive")
    ).set_parse_action(_affixed)
    clause = ~pp.StringEnd() - (directive | term).set_name("a rule") - stop
    return pp.ZeroOrMore(clause).parse_with_tabs()


def _leaf(_: str, offset: int, found: Any) -> Construct:
    text = found[0]
    first = text[0]
    if first in "'\"":
        inner = re.sub(
            rf"\\(.)|{first}{first}", lambda m: _ESCAPES.get(m[1], m[1]) or first, text[1:-1]
        )
        return Construct("atom" if first == "'" else "string", inner, (), offset)
    if first.isdecimal():
        return Construct("number", int(text) if text.isdecimal() else float(text), (), offset)
    return Construct("variable" if first == "_" or first.isupper() else "atom", text, (), offset)


def _compound(found: Any) -> Construct:
    functor, *arguments = found
    if functor.kind != "atom":
        raise Misreading(functor.offset, "a name before '(' must begin with a small letter")
    return Construct("compound", functor.value, tuple(arguments), functor.offset)


def _bracketed(kind: str, inside: list[Any], offset: int) -> Construct:
    parts = tuple(part for part in inside if isinstance(part, Construct))
    return Construct(kind, len(parts) < len(inside), parts, offset)


def _affixed(found: Any) -> Construct:
    pieces = list(found)
    prefix = pieces.pop(0) if pieces[0].kind == "prefix" and not pieces[0].parts else None
    node = pieces[0]
    if len(pieces) == 2:
        node = Construct("postfix", pieces[1].value, (node,), node.offset)
    if prefix is None:
        return node
    if prefix.value == "-" and node.kind == "number":
        return Construct("number", -node.value, (), prefix.offset)
    return prefix._replace(parts=(node,))


def _by_precedence(
    pieces: list[Construct], infixes: dict[str, Operator], prefixes: dict[str, Operator]
) -> Construct:
    """The tree for operands and operators in turn. A run of `;` or of `,` makes one node."""
    first = pieces[0]
    if len(pieces) == 1:
        return first
    names = [";" if piece.value == "|" else piece.value for piece in pieces[1::2]]
    loosest = max(infixes[name].priority for name in names)
    prefix = prefixes.get(first.value) if first.kind == "prefix" else None
    if prefix and prefix.priority - (prefix.shape == "fx") >= loosest:
        inner = _by_precedence([*first.parts, *pieces[1:]], infixes, prefixes)
        return first._replace(parts=(inner,))
    cuts = [2 * at + 1 for at, name in enumerate(names) if infixes[name].priority == loosest]
    operators = [names[cut // 2] for cut in cuts]
    is_run = set(operators) in ({";"}, {","})
    if len(cuts) >= (limit := MAX_OPERANDS if is_run else MAX_NESTING):
        raise Misreading(first.offset, f"more than {limit} terms are joined by {operators[0]}")
    spans = zip([-1, *cuts], [*cuts, len(pieces)], strict=True)
    operands = [_by_precedence(pieces[at + 1 : end], infixes, prefixes) for at, end in spans]
    if is_run:
        return Construct("operator", operators[0], tuple(operands), operands[0].offset)
    shape = infixes[operators[0]].shape
    if shape == "xfx" and len(cuts) > 1:
        cause = f"a second {operators[1]} in one rule: is a full stop or ';' missing before it?"
        raise Misreading(pieces[cuts[1]].offset, cause)
    return _nested(operators, operands, to_the_right=shape == "xfy")


def _nested(operators: list[str], operands: list[Construct], *, to_the_right: bool) -> Construct:
    if to_the_right:
        node = operands[-1]
        for name, left in zip(reversed(operators), reversed(operands[:-1]), strict=True):
            node = Construct("operator", name, (left, node), left.offset)
        return node
    node = operands[0]
    for name, right in zip(operators, operands[1:], strict=True):
        node = Construct("operator", name, (node, right), node.offset)
    return node
