"""The syntax of hassil's templates: `[optional]`, `(a|b)`, `(a;b)`, `<rule>` and `{list:slot}`."""

import re
from collections.abc import Callable
from typing import NamedTuple

from hybrid.language.grammar._rules import Place
from hybrid.language.grammar._syntax import MAX_NESTING
from hybrid.language.grammar.importers.templates._templates import Template, Templates

_TOKEN = re.compile(r"<([^<>]+)>|\{([^{}]+)\}|((?:\\.|[^\\()\[\]{}<>|;])+)|(.)", re.DOTALL)
_CLOSING = {"(": ")", "[": "]"}


class _Group(NamedTuple):
    closing: str
    separators: set[str]
    branches: list[list[Template]]


def parse_template(
    text: str,
    place: Place,
    templates: Templates,
    rule: Callable[[str, Place], Template],
    slot: Callable[[str, Place], Template],
) -> Template:
    def fail(cause: str) -> Exception:
        return place.error(f"{cause} in {' '.join(text.split())[:80]!r}")

    groups = [_Group("", set(), [[]])]
    for rule_name, list_name, words, mark in _TOKEN.findall(text):
        group = groups[-1]
        if rule_name or list_name:
            found = rule(rule_name.strip(), place) if rule_name else slot(list_name.strip(), place)
            group.branches[-1].append(found)
        elif words:
            plain = re.sub(r"\s+", " ", re.sub(r"\\(.)", r"\1", words))
            group.branches[-1].append(templates.text(plain))
        elif mark in _CLOSING:
            if len(groups) > MAX_NESTING:
                raise fail(f"brackets nest deeper than {MAX_NESTING}")
            groups.append(_Group(_CLOSING[mark], set(), [[]]))
        elif mark in "|;":
            group.separators.add(mark)
            group.branches.append([])
            if len(group.separators) > 1:
                raise fail("| and ; need brackets of their own")
        elif mark == group.closing:
            templates.helpers.place = place
            closed = _closed(groups.pop(), templates)
            groups[-1].branches[-1].append(closed)
        else:
            raise fail(f"{mark} has no partner")
    if len(groups) > 1:
        raise fail(f"{groups[-1].closing} is missing")
    templates.helpers.place = place
    return _closed(groups[0], templates)


def _closed(group: _Group, templates: Templates) -> Template:
    parts = tuple(map(templates.sequence, group.branches))
    inner = templates.permutation(parts) if ";" in group.separators else templates.choice(parts)
    return templates.optional(inner) if group.closing == "]" else inner
