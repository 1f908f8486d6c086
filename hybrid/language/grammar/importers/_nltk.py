"""Imports NLTK's .cfg, .pcfg and .fcfg grammars, which NLTK itself reads."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from nltk.featstruct import SLASH, TYPE, FeatStructReader
from nltk.grammar import FeatStructNonterminal, read_grammar, standard_nonterm_parser
from nltk.sem.logic import LogicalExpressionException, LogicParser

from hybrid._errors import InputError
from hybrid.language.grammar._draft import GrammarDraft
from hybrid.language.grammar._rules import Daughter, Place, Production, nonterminal
from hybrid.language.grammar._syntax import MAX_NESTING
from hybrid.language.grammar.importers._nltk_features import FeatureTranslator
from hybrid.language.grammar.words._language import settle_language
from hybrid.language.text._words import normalise

_START = re.compile(r"%\s*start\s+(.+)")


def read(path: Path, draft: GrammarDraft) -> None:
    suffix = path.suffix.lower()
    start, rules = _read_rules(draft.read(path), path, suffix)
    if not rules:
        raise InputError("has no rules", path)
    start = start or (rules[0][0].lhs(), rules[0][1])
    draft.start_place = start[1]
    if suffix == ".fcfg":
        FeatureTranslator(rules, start).fill(draft)
    else:
        draft.start = nonterminal(start[0].symbol())
        for rule, place in rules:
            draft.add(_plain_production(rule, place))
    words = (part for rule, _ in rules for part in rule.rhs() if isinstance(part, str))
    settle_language(draft, words)


def _read_rules(text: str, path: Path, suffix: str) -> tuple[Any, list[tuple[Any, Place]]]:
    read_symbol = standard_nonterm_parser
    if suffix == ".fcfg":
        reader = FeatStructReader((SLASH, TYPE), FeatStructNonterminal, logic_parser=LogicParser())
        read_symbol = reader.read_partial
    start = None
    rules: dict[Any, tuple[Any, Place]] = {}
    for line, place in _logical_lines(text, path):
        try:
            if directive := _START.match(line):
                start = (read_symbol(directive[1], 0)[0], place)
                continue
            for rule in read_grammar(line, read_symbol, probabilistic=suffix == ".pcfg")[1]:
                # Words that differ in letter case only are one word here, and count once.
                body = tuple(normalise(p) if isinstance(p, str) else p for p in rule.rhs())
                rules.setdefault((rule.lhs(), body), (rule, place))
        except (ValueError, TypeError, IndexError, LogicalExpressionException) as error:
            cause = str(error).strip().split("\n")[-1].strip()[:200]
            raise place.error(f"NLTK cannot read this line: {cause}") from None
    return start, list(rules.values())


def _logical_lines(text: str, path: Path) -> Iterator[tuple[str, Place]]:
    begun = ""
    for number, line in enumerate([*text.split("\n"), ""], 1):
        line, begun = begun + line.strip(), ""
        if not line or line.startswith("#"):
            continue
        if line.endswith("\\"):
            begun = line[:-1].rstrip() + " "
            continue
        place = Place(str(path), number)
        depth = 0
        for bracket in re.findall(r"[][()]", re.sub(r"'[^']*'|\"[^\"]*\"", "", line)):
            if (depth := depth + (1 if bracket in "[(" else -1)) > MAX_NESTING:
                raise place.error(f"brackets nest deeper than {MAX_NESTING}")
        yield line, place


def _plain_production(rule: Any, place: Place) -> Production:
    body: list[Daughter] = []
    for part in rule.rhs():
        if isinstance(part, str):
            body += map(Daughter.word, part.split())
        else:
            body.append(Daughter(nonterminal(part.symbol())))
    probability = rule.prob() if hasattr(rule, "prob") else 1.0
    if not probability:
        raise place.error("in a .pcfg every alternative needs a [probability] above 0")
    return Production(nonterminal(rule.lhs().symbol()), tuple(body), place, math.log(probability))
