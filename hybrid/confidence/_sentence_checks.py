"""Whether a command grammar has a sentence, and what it means there, for many near-alike ones."""

from collections import defaultdict
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from hybrid.language.grammar._grammar import Grammar
from hybrid.parsing._backbone import backbone
from hybrid.parsing._parser import Parse, parse

Words = tuple[str, ...]

_REMEMBERED_PARSES = 64
_REMEMBERED_PAIRS = 1 << 14


class SentenceChecks:
    """Most rivals have two words side by side that no sentence has, and need no parser."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar, self._searched = grammar, grammar.for_search()
        self.parse = lru_cache(_REMEMBERED_PARSES)(self._parse)
        self._may_follow = lru_cache(_REMEMBERED_PAIRS)(self._is_pair)

    def _parse(self, words: Words, wildcards: bool) -> Parse | None:
        """Only with `wildcards` may any word stand where the grammar has one."""
        grammar = self._grammar if wildcards else self._searched
        if not all(map(grammar.readings, words)):
            return None
        if wildcards or all(self._may_follow(*pair) for pair in pairwise(words)):
            return parse(grammar, words)
        return None

    def _is_pair(self, first: str, second: str) -> bool:
        """The classes hold only the words that a search knows, so any other might do."""
        before, after = self._classes.get(first), self._classes.get(second)
        follows = backbone(self._grammar).pairs().follows
        return not (before and after) or bool(follows[np.ix_(before, after)].any())

    @cached_property
    def _classes(self) -> dict[str, list[int]]:
        classes = defaultdict(list)
        for number, words in enumerate(backbone(self._grammar).pairs().words):
            for word in words:
                classes[word].append(number)
        return classes
