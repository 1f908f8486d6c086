"""A grammar's backbone, lexical rules and allophone rules as one grammar (Li and Tanaka, 2.2)."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from hybrid.acoustic._phones import SILENCE, Pronunciation
from hybrid.acoustic._scores import Topology
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._rules import Symbol
from hybrid.parsing._backbone import backbone
from hybrid.parsing._items import item_table
from hybrid.parsing._parser import parse
from hybrid.parsing.lr._lr_stacks import Reduction
from hybrid.parsing.lr._lr_table import LRGrammar, LRRule
from hybrid.search.glr._allophones import allophones, connections

Action = Callable[..., Iterable[Reduction]]


class AllophoneGrammar:
    """The terminals of `rules` are the numbers of `allophones`. Stack values are categories."""

    def __init__(
        self,
        grammar: Grammar,
        pronunciations: Mapping[str, Sequence[Pronunciation]],
        topology: Topology,
    ) -> None:
        self._grammar, self._topology = grammar, topology
        self.allophones = units = allophones(topology)
        self._symbols: dict[Hashable, int] = {}
        self._rules: list[LRRule] = []
        self._actions: list[Action] = []
        self._by_phone: dict[str, list[int]] = {}
        for number, unit in enumerate(units):
            self._by_phone.setdefault(unit.phone, []).append(number)
        self._add_syntax()
        for preterminal, words in backbone(grammar).words.items():
            self._add_words(preterminal, {word: pronunciations[word] for word in words})
        for number, unit in enumerate(units):
            self._add(("phone", unit.phone), [number], _first_value)
        # Before and after the utterance there is silence, as far as contexts go.
        end = 1 << len(units)
        follows = [
            after | end * (SILENCE in unit.rights)
            for unit, after in zip(units, connections(units), strict=True)
        ]
        initial = sum(1 << number for number, unit in enumerate(units) if SILENCE in unit.lefts)
        self.rules = LRGrammar(self._rules, [*follows, 0], initial)

    def reduce(self, rule: int, values: tuple[Hashable, ...]) -> Iterable[Reduction]:
        return self._actions[rule](*values)

    def _add_syntax(self) -> None:
        grammar, pause = self._grammar, ("phone", SILENCE)
        self._add(("accept",), [("utterance",)], _first_value)
        self._add(("utterance",), [grammar.start], self._sentence)
        self._add(("utterance",), [pause, grammar.start], self._sentence)
        if empty := parse(grammar, []):
            self._add(("utterance",), [pause], lambda _: [Reduction(None, empty.weight)])
        for head, body in dict.fromkeys((rule.head, rule.body) for rule in grammar.rules):
            self._add(head, body, partial(self._constituents, head))

    def _add_words(self, preterminal: Symbol, words: Mapping[str, Sequence[Pronunciation]]) -> None:
        spoken = ("word", preterminal)
        self._add(preterminal, [spoken], _first_value)
        self._add(preterminal, [spoken, ("phone", SILENCE)], _first_value)
        for word, variants in words.items():
            for phones in variants:
                self._add(spoken, self._spelling(phones), partial(self._word, preterminal, word))

    def _spelling(self, phones: Pronunciation) -> list[Hashable]:
        """Inner phones become allophones; those at the edges wait for their neighbours."""
        self._topology.chain(phones)  # names a phone that the model lacks
        spelling: list[Hashable] = [("phone", phone) for phone in phones]
        for place in range(1, len(phones) - 1):
            left, phone, right = phones[place - 1 : place + 2]
            spelling[place] = next(
                number
                for number in self._by_phone[phone]
                if left in self.allophones[number].lefts and right in self.allophones[number].rights
            )
        return spelling

    def _add(self, head: Hashable, body: Sequence[Hashable], action: Action) -> None:
        self._rules.append(LRRule(self._number(head), tuple(map(self._number, body))))
        self._actions.append(action)

    def _number(self, symbol: Hashable) -> int:
        if isinstance(symbol, int):
            return symbol
        return self._symbols.setdefault(symbol, len(self.allophones) + 1 + len(self._symbols))

    def _word(self, preterminal: Symbol, word: str, *_: Any) -> list[Reduction]:
        return [
            Reduction(reading.category, reading.weight, (word,))
            for reading in self._grammar.readings(word)
            if reading.category.symbol == preterminal
        ]

    def _constituents(self, head: Symbol, first: Any, *others: Any) -> list[Reduction]:
        """The feature check: the table knows only the backbone."""
        item = item_table(self._grammar).start_under(head, first, "first")
        for daughter in others:
            item = item and item.rightwards[daughter]
        return [Reduction(made, rule.weight) for rule, made in item.complete] if item else []

    def _sentence(self, *values: Any) -> list[Reduction]:
        return [Reduction(None)] if item_table(self._grammar).is_sentence(values[-1]) else []


def _first_value(value: Hashable, *_: Hashable) -> list[Reduction]:
    return [Reduction(value)]
