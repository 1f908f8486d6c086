"""The syntax of the JSpeech Grammar Format, read into the nodes that a DCG has."""

import math
import re
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from hybrid.language.grammar._syntax import (
    MAX_NESTING,
    Construct,
    GrammarText,
    Misreading,
    parse_source,
)

HEADER = re.compile(
    r"\s*#JSGF[ \t]+[^\s;]+(?:[ \t]+[^\s;]+)?(?:[ \t]+([a-z]{2})[^\s;]*)?\s*;", re.I
)
_QUOTED = r'"(?:[^"\\]|\\.)*+"'
_TAG = r"\{(?:[^}\\]|\\.)*+\}"
_COMMENT_OR_BRACKET = re.compile(
    rf"{_QUOTED}|{_TAG}|<[^\s<>]+>|(//.*|/\*[\s\S]*?\*/)|([(\[])|([)\]])"
)


class File(NamedTuple):
    source: GrammarText
    name: str
    imports: list[Construct]
    rules: dict[str, Construct]  # each with whether it is public as its value, and its body


def read_file(source: GrammarText) -> File:
    name, *statements = parse_source(_file_syntax(), _without_comments(source), source)
    rules: dict[str, Construct] = {}
    for rule in statements:
        if rule.kind == "rule":
            if (head := rule.parts[1].value) in rules:
                raise source.error(rule, f"<{head}> is defined twice")
            rules[head] = rule
    name = name or Path(source.path).stem
    return File(source, name, [each for each in statements if each.kind != "rule"], rules)


def _without_comments(source: GrammarText) -> str:
    depth = 0

    def blank(match: re.Match[str]) -> str:
        nonlocal depth
        depth += bool(match[2]) - bool(match[3])
        if depth > MAX_NESTING:
            raise source.error(match.start(), f"brackets nest deeper than {MAX_NESTING}")
        return " " * len(match[0]) if match[1] else match[0]

    # pyparsing knows only ASCII's spaces, and text from a web page has no-break ones.
    return re.sub(r"[^\S\n\t]", " ", _COMMENT_OR_BRACKET.sub(blank, source.text))


@cache
def _file_syntax() -> Any:
    import pyparsing as pp

    def mark(text: str) -> Any:
        return pp.Literal(text).set_name(f"'{text}'").suppress()

    def token(pattern: str, name: str, kind: str) -> Any:
        element = pp.Regex(pattern).set_name(name)
        return element.set_parse_action(lambda _, at, found: Construct(kind, found[0], (), at))

    reference = token(r"<[^\s<>]+>", "a <rule>", "reference").add_parse_action(_reference)
    word = token(rf'{_QUOTED}|[^\s;=|*+<>()\[\]{{}}/"]+', "a word", "string")
    alternatives = pp.Forward()
    alternatives.set_name("a word, <rule> or group")
    group = (mark("(") - alternatives - mark(")")).set_parse_action(lambda found: _group(found[0]))
    option = (mark("[") - alternatives - mark("]")).set_parse_action(
        lambda found: Construct("postfix", "?", (_group(found[0]),), found[0].offset)
    )
    unit = (word.add_parse_action(_unquoted) | reference | group | option).set_name(
        alternatives.name
    )
    item = (unit + pp.ZeroOrMore(token(rf"[*+]|{_TAG}", "a tag", "mark"))).set_parse_action(_marked)
    weight = token(r"/\s*(\d+\.?\d*|\.\d+)([eE][-+]?\d\d?)?f?\s*/", "a /weight/", "weight")
    sequence = pp.Group(pp.Opt(weight) + item + pp.ZeroOrMore(item))
    alternatives <<= (sequence + pp.ZeroOrMore(mark("|") - sequence)).set_parse_action(_choice)
    rule = pp.Opt(pp.Keyword("public")) + reference - mark("=") - alternatives - mark(";")
    rule.set_parse_action(lambda f: Construct("rule", len(f) == 3, (f[-1], f[-2]), f[-2].offset))
    imported = pp.Keyword("import").suppress() - reference - mark(";")
    header = pp.Regex(HEADER.pattern, re.I).set_name("#JSGF V1.0;").suppress()
    name = pp.Keyword("grammar").set_name("grammar NAME;").suppress() - pp.Regex(r"[\w.$-]+")
    statement = ~pp.StringEnd() - (imported | rule).set_name("a <rule> or an import")
    named = pp.Opt(name - mark(";"), default="")
    return (pp.Opt(header) + named + pp.ZeroOrMore(statement)).parse_with_tabs()


def _group(inner: Construct) -> Construct:
    return Construct("parentheses", False, (inner,), inner.offset)


def _never(offset: int) -> Construct:
    return Construct("braces", False, (Construct("atom", "fail", (), offset),), offset)


def _unescaped(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text[1:-1])


def _unquoted(found: Any) -> Construct:
    word = found[0]
    return word._replace(value=_unescaped(word.value)) if word.value[0] == '"' else word


def _reference(found: Any) -> Construct:
    node = found[0]
    if node.value == "<NULL>":
        return Construct("list", False, (), node.offset)
    return _never(node.offset) if node.value == "<VOID>" else node._replace(value=node.value[1:-1])


def _marked(found: Any) -> Construct:
    node, *marks = found
    if len(marks) > MAX_NESTING:
        raise Misreading(node.offset, f"more than {MAX_NESTING} tags or marks follow this")
    for mark in marks:
        if mark.value in ("*", "+"):
            node = Construct("postfix", mark.value, (node,), node.offset)
        else:
            node = _tagged(node, _unescaped(mark.value).strip())
    return node


def _tagged(part: Construct, tag: str) -> Construct:
    """`(part:T ==> {tags: get(sum(T), tags) + [tag]})`"""

    def node(kind: str, value: Any, *parts: Construct) -> Construct:
        return Construct(kind, value, parts, part.offset)

    inner, key = node("variable", "T"), node("atom", "tags")
    earlier = node("compound", "get", node("compound", "sum", inner), key)
    tags = node("operator", "+", earlier, node("list", False, node("string", tag)))
    meaning = node("braces", False, node("operator", ":", key, tags))
    return _group(node("operator", "==>", node("operator", ":", part, inner), meaning))


def _choice(found: Any) -> Construct:
    """Weights are relative, so each becomes the logarithm of its share."""
    weights = [float(each[0].value.strip("/ \t\nf")) for each in found if each[0].kind == "weight"]
    at = found[0][0].offset
    if weights and (len(weights) != len(found) or not 0 < sum(weights) < math.inf):
        raise Misreading(at, "give a weight to every alternative or to none, and one above 0")
    branches = []
    for number, parts in enumerate(found):
        branch = Construct("operator", ",", tuple(parts[bool(weights) :]), parts[0].offset)
        if weights and (share := weights[number] / sum(weights)):
            branch = Construct(
                "operator", "@", (branch, Construct("number", math.log(share), (), at)), at
            )
        elif weights:
            branch = _never(at)
        branches.append(branch)
    return Construct("operator", ";", tuple(branches), at) if len(branches) > 1 else branches[0]
