"""A grammar's test sentences: one a line, `*` before one to refuse, `==>` before a meaning."""

import json
from collections.abc import Iterator
from typing import NamedTuple

from hybrid._errors import HybridError
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._meanings import Refusal
from hybrid.parsing._parser import parse_text
from hybrid.pipeline._results import typed_result

# Finding out why a sentence fails takes far longer than parsing it, and one slip can fail all.
_MOST_EXPLAINED = 5


class Outcome(NamedTuple):
    """`problem` is None if the sentence on this line does what is expected of it."""

    line: int
    sentence: str
    problem: str | None


def run_tests(grammar: Grammar, text: str) -> Iterator[Outcome]:
    failures = 0
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line[0] in "#%":
            continue
        written, arrow, meaning = line.partition("==>")
        sentence = written.lstrip("*").strip()
        try:
            if line[0] == "*":
                problem = _unless_refused(grammar, sentence)
            else:
                expected = meaning if arrow else None
                problem = _unless_understood(grammar, sentence, expected, failures)
        except HybridError as error:
            problem = str(error)
        failures += problem is not None
        yield Outcome(number, sentence, problem)


def _unless_refused(grammar: Grammar, sentence: str) -> str | None:
    best = parse_text(grammar, sentence)
    if best is None or isinstance(best.meaning, Refusal):
        return None
    return "it is understood, but should be refused"


def _unless_understood(
    grammar: Grammar, sentence: str, expected: str | None, failures: int
) -> str | None:
    best = parse_text(grammar, sentence)
    if best is None:
        reason = typed_result(grammar, sentence).reason if failures < _MOST_EXPLAINED else None
        return reason or "it has no parse"
    if isinstance(best.meaning, Refusal):
        return str(best.meaning)
    if expected is None:
        return None
    try:
        if _same(json.loads(expected), best.meaning):
            return None
    except (ValueError, RecursionError):
        return "what follows ==> is not JSON"
    return f"it means {json.dumps(best.meaning, ensure_ascii=False)}"


def _same(one: object, other: object) -> bool:
    """As JSON compares: Python takes true for 1."""
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_same(one[key], other[key]) for key in one)
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(_same, one, other))
    return one == other and isinstance(one, bool) == isinstance(other, bool)
