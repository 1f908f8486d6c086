"""Random sentences that obey the features: top-down, with backtracking and restarts."""

import math
import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from hybrid._errors import HybridError
from hybrid._stack import deep_stack
from hybrid.language.grammar._categories import Category, clash_mask
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._rules import Symbol, is_word, wildcard
from hybrid.language.grammar._terms import (
    Bindings,
    Compound,
    TermTooLargeError,
    rename,
    resolve,
    unify,
)
from hybrid.language.grammar._wildcards import ANY, MODIFIER, NOUN

# Backtracking far up a failed tree seldom mends it; a fresh start is quicker.
_STEPS_PER_TRY = 300
_TRIES = 1000
# A category of the lexicon that has one running word in so many is as likely as a plain rule.
_WORDS_PER_RULE = 100
_WILDCARD_WORDS = {
    "de": ("irgendetwas", "dinge", "kleine"),
    "en": ("something", "things", "small"),
    "ja": ("なにか", "もの", "ちいさい"),
}


class _Expansion(NamedTuple):
    """A rule, or a category with the words that have it."""

    head: Compound
    body: tuple[Compound, ...]
    words: Sequence[str]
    likelihood: float
    mask: int


class _Generator:
    def __init__(self, grammar: Grammar, seed: int) -> None:
        self._random = random.Random(seed)
        self._start = grammar.start_term
        self._expansions: dict[Symbol, list[_Expansion]] = defaultdict(list)
        self._shares: dict[Compound, list[float]] = {}
        for rule in grammar.rules:
            self._add(rule.head_term, rule.body_terms, (), math.exp(max(rule.weight, -30)))
        words: dict[Category, list[str]] = defaultdict(list)
        for categories, members in grammar.word_classes().items():
            for found in sorted(categories, key=repr):
                words[found] += members
        for found, having in words.items():
            self._add_words(grammar, found, having)
        for role, word in zip(
            (ANY, NOUN, MODIFIER), _WILDCARD_WORDS[grammar.language], strict=True
        ):
            self._add(wildcard(role), (), [word], 1.0)
        self.shortest = self._shortest_yields()
        self._steps = 0

    def _add_words(self, grammar: Grammar, found: Category, words: list[str]) -> None:
        """A word of the lexicon comes as often as running text has it."""
        if grammar.lexicon is None or is_word(found.symbol):
            self._add(found.term, (), words, math.sqrt(len(words)))
            return
        frequency = grammar.lexicon.log_probability
        self._shares[found.term] = sums = list(accumulate(math.exp(frequency(w)) for w in words))
        self._add(found.term, (), words, sums[-1] * _WORDS_PER_RULE)

    def _add(
        self, head: Compound, body: tuple[Compound, ...], words: Sequence[str], likelihood: float
    ) -> None:
        mask = clash_mask(head, wanted=False)
        self._expansions[head[0]].append(_Expansion(head, body, words, likelihood, mask))

    def _shortest_yields(self) -> dict[Symbol, float]:
        shortest: dict[Symbol, float] = defaultdict(lambda: math.inf)
        changed = True
        while changed:
            changed = False
            for symbol, expansions in self._expansions.items():
                for each in expansions:
                    length = sum(shortest[part[0]] for part in each.body) or 1
                    if length < shortest[symbol]:
                        shortest[symbol], changed = length, True
        return shortest

    @deep_stack()
    def attempt(self, max_words: int) -> list[str] | None:
        self._steps = _STEPS_PER_TRY + 10 * max_words
        try:
            return next(self._derive(rename(self._start, {}), {}, max_words), (None,))[0]
        except TermTooLargeError:
            return None

    def _derive(
        self, goal: Compound, bindings: Bindings, room: float
    ) -> Iterator[tuple[list[str], Bindings]]:
        mask = clash_mask(resolve(goal, bindings), wanted=True)
        # Which misfits the mask catches differs between runs, so none may use up a random number.
        fitting = [
            each
            for each in self._expansions[goal[0]]
            if not each.mask & mask and unify(goal, rename(each.head, {}), dict(bindings))
        ]
        # Sorting by exponential clocks draws without replacement, in proportion to likelihood.
        fitting.sort(key=lambda each: self._random.expovariate(each.likelihood))
        for each in fitting:
            if self._steps <= 0:
                return
            if sum(self.shortest[part[0]] for part in each.body) > room:
                continue
            head, body = rename((each.head, each.body), {})
            if unify(goal, head, extended := dict(bindings)):
                self._steps -= 1
                if each.words:
                    shares = self._shares.get(each.head)
                    yield self._random.choices(each.words, cum_weights=shares), extended
                else:
                    yield from self._derive_all(body, extended, room)

    def _derive_all(
        self, goals: Sequence[Compound], bindings: Bindings, room: float
    ) -> Iterator[tuple[list[str], Bindings]]:
        if not goals:
            yield [], bindings
            return
        reserved = sum(self.shortest[goal[0]] for goal in goals[1:])
        for first, after in self._derive(goals[0], bindings, room - reserved):
            for rest, finally_ in self._derive_all(goals[1:], after, room - len(first)):
                yield first + rest, finally_


def generate(grammar: Grammar, seed: int = 0, max_words: int = 20) -> Iterator[list[str]]:
    """Lower-case sentences without end, the same ones for the same seed. Some may repeat."""
    if grammar.lexicon and grammar.ngram:
        from hybrid.language.ngram._ngram_files import load_ngram
        from hybrid.parsing.generating._sampling import sample

        yield from sample(grammar, load_ngram(grammar.ngram), seed, max_words)
    generator = _Generator(grammar, seed)
    if (shortest := generator.shortest[grammar.start]) > max_words:
        cause = "derives no words" if shortest == math.inf else f"needs {shortest} words or more"
        raise HybridError(f"{grammar.name} {cause}")
    while True:
        attempts = (generator.attempt(max_words) for _ in range(_TRIES))
        if (sentence := next(filter(None, attempts), None)) is None:
            raise HybridError(
                f"{_TRIES} tries gave no sentence of up to {max_words} words: "
                f"do the features of {grammar.name} allow one?"
            )
        yield sentence
