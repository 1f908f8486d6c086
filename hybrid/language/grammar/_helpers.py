"""Makes the hidden nonterminals with which a reader expresses choices and attaches meanings."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from hybrid.language.grammar._draft import GrammarDraft
from hybrid.language.grammar._rules import (
    HIDDEN_PREFIX,
    Daughter,
    Kind,
    Place,
    Production,
    nonterminal,
    wildcard,
)
from hybrid.language.grammar._terms import Compound, Term

Body = tuple[Daughter, ...]


class Branch(NamedTuple):
    """One alternative of a nonterminal."""

    body: Body
    meaning: Any = None  # an expression of `_meanings`
    weight: float = 0.0
    features: tuple[tuple[str, Term], ...] = ()


class Helpers:
    """Adds productions to a draft, at `place`. Each word in them weighs `word_weight`."""

    def __init__(self, draft: GrammarDraft, place: Place, word_weight: float = 0.0) -> None:
        self.draft = draft
        self.place = place
        self.word_weight = word_weight
        self._choices: dict[tuple[Body, ...], Body] = {}
        self._wildcard: Daughter | None = None

    def define(self, head: Compound, branches: Iterable[Branch], kind: Kind = Kind.RULE) -> None:
        for body, meaning, weight, features in branches:
            weight += self.word_weight * sum(part.spelling is not None for part in body)
            self.draft.add(Production(head, body, self.place, weight, meaning, features, kind))

    def reserve(self) -> Compound:
        """A new hidden nonterminal, to be defined later."""
        self.draft.helper_count += 1
        return nonterminal(f"{HIDDEN_PREFIX}h{self.draft.helper_count}")

    def group(self, branches: Iterable[Branch]) -> Daughter:
        head = self.reserve()
        self.define(head, branches, Kind.GROUP)
        return Daughter(head)

    def single(self, body: Body, name: str) -> Daughter:
        """`body` as one daughter with this name."""
        return (body[0] if len(body) == 1 else self.group([Branch(body)]))._replace(name=name)

    def choice(self, bodies: Sequence[Body]) -> Body:
        """Any one of `bodies`. Equal choices share one nonterminal."""
        if len(distinct := tuple(dict.fromkeys(bodies))) == 1:
            return distinct[0]
        if distinct not in self._choices:
            self._choices[distinct] = (self.group(map(Branch, distinct)),)
        return self._choices[distinct]

    def any_words(self) -> Daughter:
        """One or more arbitrary words."""
        if self._wildcard is None:
            self._wildcard, word = Daughter(self.reserve()), Daughter(wildcard())
            branches = [Branch((word,)), Branch((self._wildcard, word))]
            self.define(self._wildcard.term, branches, Kind.GROUP)
        return self._wildcard
