"""The words that an edge may ask the spotter for: those of small classes, such as articles."""

from collections import Counter
from collections.abc import Collection
from functools import cached_property, lru_cache

from hybrid.language.grammar._categories import Category
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._rules import WILDCARD, Symbol
from hybrid.parsing._corners import left_corners, right_corners
from hybrid.parsing._islands import Edge
from hybrid.parsing._items import Item, Side

_LARGEST_CLASS = 80
_REMEMBERED = 4096


class SmallClasses:
    """Of the `words` that a search knows."""

    def __init__(self, grammar: Grammar, words: Collection[str]) -> None:
        self._grammar, self._words = grammar, words
        self._lacking = lru_cache(_REMEMBERED)(self._words_for)

    def lacking(self, edge: Edge, side: Side) -> tuple[str, ...]:
        """The words that could continue an active edge on one side."""
        return self._lacking(edge.item, side)

    def lacks_content_word(self, edge: Edge, side: Side) -> bool:
        """Whether a word of a large class, such as a noun, could continue an active edge."""
        return not self._large.isdisjoint(self._corners(edge.item, side))

    def _corners(self, item: Item | None, side: Side) -> frozenset[Symbol]:
        assert item is not None
        corners = self._grammar.derived(right_corners if side == "left" else left_corners)
        return corners.below(frozenset(item.left if side == "left" else item.right))

    @cached_property
    def _large(self) -> frozenset[Symbol]:
        sizes: Counter[Symbol] = Counter()
        for categories, words in self._grammar.word_classes().items():
            sizes.update(dict.fromkeys((each.symbol for each in categories), len(words)))
        return frozenset(symbol for symbol, size in sizes.items() if size > _LARGEST_CLASS)

    def _words_for(self, item: Item, side: Side) -> tuple[str, ...]:
        wanted = frozenset(item.left if side == "left" else item.right)
        # What is wanted itself must have the right features; what only begins it need not.
        return tuple(
            dict.fromkeys(
                word
                for symbol in sorted(self._corners(item, side).intersection(self._members))
                for word, category in self._members[symbol]
                if symbol not in wanted or item.wants(side, category)
            )
        )

    @cached_property
    def _members(self) -> dict[Symbol, list[tuple[str, Category]]]:
        grammar = self._grammar
        closed = {
            *grammar.own_words(),
            *(grammar.lexicon.function_words if grammar.lexicon else ()),
        }
        classes: dict[Symbol, list[tuple[str, Category]]] = {}
        for word in sorted(closed.intersection(self._words)):
            for reading in grammar.readings(word):
                classes.setdefault(reading.category.symbol, []).append((word, reading.category))
        return {
            symbol: members
            for symbol, members in classes.items()
            if len(dict(members)) <= _LARGEST_CLASS and symbol != WILDCARD
        }
