"""Finds phrases of a grammar that sound the same and mean different things.

Every constituent with few enough phrases is written out, features aside. Those that sound alike
are then parsed, which tells whether the features allow them and what they mean.
"""

import json
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from itertools import chain, combinations, islice, product
from math import prod

from hybrid._errors import HybridError
from hybrid.language.grammar._categories import category
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._rules import Place, Rule, Symbol
from hybrid.language.grammar._terms import Var
from hybrid.language.grammar.checks._checks import Finding
from hybrid.language.text._numbers import Words
from hybrid.parsing._forest import Derivation
from hybrid.parsing._parser import Parse, parse

# A constituent is written out if it has no more phrases than this, or than it has rules.
_MOST_PHRASES = 2000
_MOST_IN_ALL = 300_000
_MOST_PARSED = 1500
_MOST_COMPARED = 4
# Of two readings of the same words, one that weighs this much less is meant to lose.
_DECISIVE = 1e-6


def sound_alikes(grammar: Grammar) -> Iterator[Finding]:
    reported: set[frozenset[Words]] = set()
    for symbol, group in islice(_candidates(grammar), _MOST_PARSED):
        with suppress(HybridError):
            readings = [each for words in group for each in _readings(grammar, symbol, words)]
            for first, second in combinations(readings, 2):
                if _conflict(first, second) and (key := _difference(first, second)) not in reported:
                    reported.add(key)
                    yield _finding(grammar, symbol, first, second)


def _candidates(grammar: Grammar) -> Iterator[tuple[Symbol, list[Words]]]:
    """Groups of phrases with one sound, or one phrase that is derived in several ways."""
    sounds = {word: next(iter(grammar.pronounce(word)), (word,)) for word in grammar.own_words()}
    for symbol, phrases in _largest_constituents(grammar).items():
        groups = defaultdict(list)
        for words in phrases:
            groups[tuple(phone for word in words for phone in sounds[word])].append(words)
        for group in groups.values():
            if len(group) > 1:
                yield symbol, list(dict.fromkeys(group))[:_MOST_COMPARED]


def _largest_constituents(grammar: Grammar) -> dict[Symbol, list[Words]]:
    """The phrases of each symbol that is written out and is a part of none that is."""
    phrases: dict[Symbol, list[Words]] = defaultdict(list)
    for word in grammar.own_words():
        for reading in grammar.own_readings(word):
            phrases[reading.category.symbol].append((word,))
    rules: dict[Symbol, list[Rule]] = defaultdict(list)
    for rule in grammar.rules:
        rules[rule.head].append(rule)
    largest = dict.fromkeys(grammar.draft.open_lists.keys() & phrases.keys())
    room = _MOST_IN_ALL
    for symbol in filter(rules.__contains__, _parts_first(rules)):
        # Rules that differ only in their features give each phrase once.
        bodies = {
            (rule.body, rule.place, id(rule.production and rule.production.meaning)): rule.body
            for rule in rules[symbol]
        }
        parts = [[phrases.get(part, ()) for part in body] for body in bodies.values()]
        size = sum(prod(map(len, each)) for each in parts)
        if all(map(all, parts)) and size <= min(room, _MOST_PHRASES + len(parts)):
            room -= size
            phrases[symbol] += [sum(chosen, ()) for each in parts for chosen in product(*each)]
            for part in chain(*bodies.values()):
                largest.pop(part, None)
            largest[symbol] = None
        else:
            phrases.pop(symbol, None)
    return {symbol: phrases[symbol] for symbol in sorted(largest) if symbol in phrases}


def _parts_first(rules: dict[Symbol, list[Rule]]) -> Iterator[Symbol]:
    """Without the recursive symbols and all above them, which have no end of phrases."""
    order = TopologicalSorter(
        {h: [p for rule in own for p in rule.body] for h, own in rules.items()}
    )
    with suppress(CycleError):
        order.prepare()
    while ready := order.get_ready():
        yield from ready
        order.done(*ready)


def _readings(grammar: Grammar, symbol: Symbol, words: Words) -> list[Parse]:
    """The best parse of `words`, and those that are as good."""
    arguments = (Var() for _ in range(int(symbol.rpartition("/")[2])))
    goal = None if symbol == grammar.start else category((symbol, *arguments))
    if not (best := parse(grammar, words, category=goal)):
        return []
    others = islice(best.alternatives(), _MOST_COMPARED - 1)
    return [best, *(other for other in others if best.weight - other.weight < _DECISIVE)]


def _conflict(first: Parse, second: Parse) -> bool:
    """Where the features differ, the rest of the sentence may tell the two apart."""
    if first.meaning is None or second.meaning is None or first.meaning == second.meaning:
        return False
    features = zip(first.tree.features, second.tree.features, strict=False)
    return all(ours == theirs or "_" in (ours, theirs) for ours, theirs in features)


def _difference(first: Parse, second: Parse) -> frozenset[Words]:
    """The words in which two phrases differ, so that one cause is reported once."""
    ours, theirs = set(first.words), set(second.words)
    if ours == theirs:
        return frozenset({first.words})
    return frozenset({tuple(sorted(ours - theirs)), tuple(sorted(theirs - ours))})


def _finding(grammar: Grammar, symbol: Symbol, first: Parse, second: Parse) -> Finding:
    meanings = " and ".join(json.dumps(p.meaning, ensure_ascii=False)[:80] for p in (first, second))
    if first.text.lower() == second.text.lower():
        cause = f'"{first.text}" means both {meanings}'
    else:
        cause = f'"{first.text}" and "{second.text}" sound alike, but mean {meanings}'
    place = grammar.draft.open_lists.get(symbol, Place(grammar.draft.path))
    if isinstance(second.derivation, Derivation):
        place = second.derivation.production.place
    return Finding(place, "sound-alike", cause)
