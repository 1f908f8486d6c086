"""The slips that writers of German make, each as the small edit that mends it."""

from collections.abc import Iterator, Sequence
from enum import Enum
from typing import NamedTuple

from hybrid.language.grammar._categories import Category, Reading
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._rules import label
from hybrid.language.grammar._terms import Term, Var, unify
from hybrid.language.text._words import normalise
from hybrid.parsing._columns import Leaf
from hybrid.parsing._wording import feature_of
from hybrid.parsing.proofreading._writing import Token, kind_of

VERBS = ("verb", "auxiliary")
_DECLINED = (
    *("article", "determiner", "contraction", "adjective", "adjectival_noun"),
    *("noun", "pronoun", "pro_noun", "reflexive"),
)
_REFLEXIVES = ("mich", "dich", "sich", "uns", "euch")
_ARTICLES = ("ein", "eine", "einen", "einem", "einer")


class Slip(Enum):
    """A slip, by how much likelier in nats a sentence must become for its edit to be believed."""

    VERB_AGREEMENT = 4.0
    AUXILIARY = 5.0
    NEEDLESS_ZU = 5.1
    AGREEMENT = 5.4
    VERB_PLACE = 5.6
    PARTICLE_PLACE = 5.7
    MISSING_ARTICLE = 6.0
    NOUN_FORM = 6.1
    VERB_FORM = 8.0
    MISSING_ZU = 8.1
    MISSING_REFLEXIVE = 8.2


class Edit(NamedTuple):
    """`token` is the number of the token that is changed, moved or dropped, or that follows."""

    slip: Slip
    token: int
    word: str = ""


class Guess(NamedTuple):
    """A leaf that the writer did not give."""

    edit: Edit
    category: Category
    weight: float


def replacements(grammar: Grammar, number: int, token: Token) -> Iterator[Guess]:
    """Other forms of the token's word. Each is as likely as the reading that it replaces."""
    typed = normalise(token.typed)
    for leaf in token.leaves:
        if kind_of(leaf) in VERBS or kind_of(leaf) in _DECLINED:
            for slip, other in grammar.derived(_Paradigms).beside(leaf.reading):
                if normalise(other.display) != typed:
                    edit = Edit(slip, number, other.display)
                    yield Guess(edit, other.category, leaf.weight - slip.value)


def insertions(grammar: Grammar, number: int, tokens: Sequence[Token]) -> Iterator[Guess]:
    """The words that may be missing before a token."""
    here = tokens[number].leaves
    before = tokens[number - 1].leaves if number else ()
    missing: list[tuple[Slip, str]] = []
    if any(verb_form(leaf.reading.category) == "inf" for leaf in here):
        missing.append((Slip.MISSING_ZU, "zu"))
    if any(kind_of(leaf) in ("noun", "adjective") for leaf in here):
        missing += [(Slip.MISSING_ARTICLE, word) for word in _ARTICLES]
    if any(kind_of(leaf) in (*VERBS, "pronoun") for leaf in before):
        missing += [(Slip.MISSING_REFLEXIVE, word) for word in _REFLEXIVES]
    for slip, word in missing:
        for reading in grammar.readings(word):
            if label(reading.category.symbol) in ("[zu]", "determiner", "reflexive"):
                yield Guess(Edit(slip, number, word), reading.category, -slip.value)


def without_zu(number: int, tokens: Sequence[Token]) -> Iterator[Guess]:
    """The infinitive at `number`, if it is to stand for the `zu` before it too."""
    if number and normalise(tokens[number - 1].typed) == "zu":
        edit = Edit(Slip.NEEDLESS_ZU, number - 1)
        for leaf in tokens[number].leaves:
            if verb_form(leaf.reading.category) == "inf":
                yield Guess(edit, leaf.reading.category, leaf.weight - edit.slip.value)


def moved_verb(number: int, token: Token) -> list[Guess]:
    """A token's likely readings as a verb, for another place."""
    edit = Edit(Slip.VERB_PLACE, number, token.typed)
    best = max((leaf.weight for leaf in token.leaves), default=0.0)
    return [
        Guess(edit, leaf.reading.category, leaf.weight)
        for leaf in token.leaves
        if kind_of(leaf) in VERBS and leaf.weight > best - 2.5
    ]


def split_verb(grammar: Grammar, number: int, token: Token) -> tuple[list[Guess], list[Guess]]:
    """`aufstehe` as `stehe`, which stays, and `auf`, which moves on."""
    word = normalise(token.typed)
    if grammar.lexicon and any(map(_is_joined, token.leaves)):
        particle = next((f.parts[0] for f in grammar.lexicon.analyse(word) if f.kind == "verb"), "")
        stays, moves = (
            [
                Guess(Edit(Slip.PARTICLE_PLACE, number, part), reading.category, 0.0)
                for reading in grammar.readings(part)
                if label(reading.category.symbol) == kind
            ]
            for part, kind in ((word.removeprefix(particle), "verb"), (particle, "particle"))
        )
        return stays, moves
    return [], []


def verb_form(found: Category) -> str | None:
    """`fin`, `imp`, `inf`, `participle` and so on; None for what is no verb."""
    if label(found.symbol) not in VERBS or len(found.term) < 2:
        return None
    form = found.term[1]
    return form[0] if type(form) is tuple else form if isinstance(form, str) else None


def _is_joined(leaf: Leaf) -> bool:
    return kind_of(leaf) == "verb" and leaf.reading.category.term[-1] == "joined"


class _Paradigms:
    """For a reading, the readings that a writer may have meant by it."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._beside: dict[tuple[Category, str], list[tuple[Slip, Reading]]] = {}
        self._forms: dict[tuple[str, str], list[Reading]] = {}

    def beside(self, reading: Reading) -> list[tuple[Slip, Reading]]:
        own, lemma = reading.category, str(reading.meaning)
        if (own, lemma) not in self._beside:
            found = [
                (slip, other)
                for other in self._of(lemma, own.symbol)
                if (slip := _slip(own, other.category))
            ]
            if label(own.symbol) == "auxiliary" and lemma in ("haben", "sein"):
                others = self._of("haben" if lemma == "sein" else "sein", own.symbol)
                same = (each for each in others if unify(each.category.term[1], own.term[1], {}))
                found += [(Slip.AUXILIARY, each) for each in same]
            self._beside[own, lemma] = found
        return self._beside[own, lemma]

    def _of(self, lemma: str, symbol: str) -> list[Reading]:
        """The readings of all forms of a lemma, the commonest spellings first."""
        if (lemma, symbol) not in self._forms:
            lexicon, kind = self._grammar.lexicon, label(symbol)
            assert lexicon is not None
            words = _REFLEXIVES if kind == "reflexive" else lexicon.forms_of(lemma, kind)
            self._forms[lemma, symbol] = [
                reading
                for word in words
                for reading in self._grammar.readings(word)
                if reading.category.symbol == symbol
                and (kind == "reflexive" or str(reading.meaning) == lemma)
            ]
        return self._forms[lemma, symbol]


def _slip(own: Category, other: Category) -> Slip | None:
    kind = label(own.symbol)
    if kind not in VERBS:
        agrees = _differ_in_agreement_only(own.term, other.term)
        return (Slip.NOUN_FORM if kind == "noun" else Slip.AGREEMENT) if agrees else None
    forms = {verb_form(own), verb_form(other)}
    if forms == {"fin"}:
        return Slip.VERB_AGREEMENT if _differ_in_agreement_only(own.term, other.term) else None
    is_plain = verb_form(other) != "fin" or unify(("pres", "ind"), other.term[1][3:], {})
    return Slip.VERB_FORM if len(forms) == 2 and "imp" not in forms and is_plain else None


def _differ_in_agreement_only(own: Term, other: Term) -> bool:
    if type(own) is type(other) is tuple and len(own) == len(other):
        return all(map(_differ_in_agreement_only, own, other))
    if unify(own, other, {}):
        return True
    values = [v for t in (own, other) for v in ((t.domain or ()) if type(t) is Var else (t,))]
    return feature_of(values, german=True) is not None
