"""From a grammar draft to the rules that the parsers use. This is what the cache holds."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from hybrid._errors import InputError
from hybrid.language.grammar._draft import GrammarDraft
from hybrid.language.grammar._empties import Empty, derivable, remove_empties
from hybrid.language.grammar._rules import Kind, Place, Rule, Symbol, is_word, label
from hybrid.language.grammar._terms import Compound, Var, unify


@dataclass
class Compiled:
    draft: GrammarDraft
    stated: GrammarDraft  # the draft before its open lists were filled
    start: Compound
    rules: tuple[Rule, ...]  # those that can be part of a sentence
    empty_sentences: tuple[Empty, ...]


def compile_draft(draft: GrammarDraft, stated: GrammarDraft) -> Compiled:
    start = _start(draft)
    rules, empties = remove_empties(draft.productions)
    given = word_symbols(draft)
    productive = derivable(((rule.head, rule.body) for rule in rules), given)
    rules = [rule for rule in rules if productive.issuperset(rule.body)]
    used = reachable(((rule.head, rule.body) for rule in rules), start[0])
    sentences = [e for c, e in empties.get(start[0], {}).items() if unify(start, c.term, {})]
    kept = tuple(rule for rule in rules if rule.head in used)
    return Compiled(draft, stated, start, kept, tuple(sentences))


def _start(draft: GrammarDraft) -> Compound:
    start = draft.start = draft.start or _first_head(draft)
    if start is None:
        raise InputError("has no rules", draft.path)
    defined = {production.head[0] for production in draft.productions}
    defined |= draft.open_lists.keys()
    if start[0] not in defined and not draft.lexicons:
        similar = sorted(symbol for symbol in defined if label(symbol) == label(start[0]))
        hint = f", only {similar[0]}" if similar else ""
        place = draft.start_place or Place(draft.path)
        raise place.error(f"there is no rule for the start symbol {start[0]}{hint}")
    return start


def _first_head(draft: GrammarDraft) -> Compound | None:
    written = [rule for rule in draft.productions if rule.kind is Kind.RULE]
    in_main = [rule for rule in written if rule.place.path == draft.path]
    for first in in_main or written:
        return (first.head[0], *(Var() for _ in first.head[1:]))
    return None


def word_symbols(draft: GrammarDraft) -> set[Symbol]:
    """The symbols that a single word may be. With a lexicon, that is any but an open list."""
    used = {part.term[0] for production in draft.productions for part in production.body}
    if draft.lexicons:
        defined = {production.head[0] for production in draft.productions}
        symbols = used - (draft.open_lists.keys() - defined)
    else:
        symbols = {symbol for symbol in used if is_word(symbol)}
    listed = draft.entries.values()
    return symbols | {reading.category.symbol for readings in listed for reading in readings}


def reachable(rules: Iterable[tuple[Symbol, Sequence[Symbol]]], start: Symbol) -> set[Symbol]:
    """The symbols that occur in what `start` derives, features aside."""
    below: dict[Symbol, list[Symbol]] = defaultdict(list)
    for head, body in rules:
        below[head] += body
    found, pending = {start}, [start]
    while pending:
        for symbol in below.pop(pending.pop(), ()):
            if symbol not in found:
                found.add(symbol)
                pending.append(symbol)
    return found
