"""The slips that writers of German make, each as the small edit that mends it."""

from collections.abc import Iterator, Sequence
from enum import Enum
from typing import NamedTuple

from hybrid.language.grammar._categories import Category, Reading
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._rules import label
from hybrid.language.grammar._terms import Term, Var, unify
from hybrid.language.lexicon._lexicon import UNKNOWN
from hybrid.language.text._words import normalise
from hybrid.parsing._columns import Leaf
from hybrid.parsing.proofreading._doubts import is_comparison_with_mehr, misinflected_verb
from hybrid.parsing.proofreading._tokens import Token, kind_of
from hybrid.parsing.proofreading._wording import feature_of

VERBS = ("verb", "auxiliary")
_DECLINED = (
    *("article", "determiner", "contraction", "adjective", "adjectival_noun"),
    *("noun", "pronoun", "pro_noun", "possessor", "reflexive"),
)
_REFLEXIVES = ("mich", "dich", "sich", "uns", "euch")
_ARTICLES = ("ein", "eine", "einen", "einem", "einer")
_COST_PER_FEATURE = 0.02  # so that the nearer of two forms wins
_SHARE_OF_RARITY = 0.02  # and `eine` rather than `ne`


class Slip(Enum):
    """A slip, by how much likelier in nats a sentence must become for its edit to be believed."""

    VERB_AGREEMENT = 4.0
    NO_SUCH_FORM = 4.1
    COMPARATIVE = 4.2
    AUXILIARY = 5.0
    NEEDLESS_ZU = 5.1
    ZU_INSIDE = 5.2
    AGREEMENT = 5.4
    VERB_PLACE = 5.6
    PARTICLE_PLACE = 5.7
    MISSING_ARTICLE = 6.0
    NOUN_FORM = 6.1
    VERB_FORM = 7.5
    MISSING_ZU = 8.1
    MISSING_REFLEXIVE = 8.2


class Correction(NamedTuple):
    """`token` is the number of the token that is changed, moved or dropped, or that follows."""

    slip: Slip
    token: int
    word: str = ""


class Guess(NamedTuple):
    """A leaf that the writer did not give."""

    edit: Correction
    category: Category
    weight: float


def replacements(grammar: Grammar, number: int, token: Token) -> Iterator[Guess]:
    """Other forms of the token's word. Each is as likely as the reading that it replaces."""
    typed = normalise(token.typed)
    for leaf in token.leaves:
        if kind_of(leaf) in VERBS or kind_of(leaf) in _DECLINED:
            for slip, other in grammar.derived(_Paradigms).beside(leaf.reading):
                if normalise(other.display) != typed:
                    edit = Correction(slip, number, other.display)
                    changes = map(_clash, leaf.reading.category.term, other.category.term)
                    cost = slip.value + _COST_PER_FEATURE * sum(changes)
                    cost += _unlikeliness(leaf, number) - _SHARE_OF_RARITY * other.weight
                    yield Guess(edit, other.category, leaf.weight - cost)


def _unlikeliness(leaf: Leaf, number: int) -> float:
    """`gehört mich` was meant as `mir`, not as `sich`; and an opening pronoun is seldom wrong."""
    is_opening_pronoun = kind_of(leaf) == "pronoun" and not number
    return 0.8 if is_opening_pronoun or kind_of(leaf) == "reflexive" else 0.0


def true_forms(grammar: Grammar, number: int, token: Token) -> Iterator[Guess]:
    """For `gehte` the past tense, for `gegeht` the participle, and for `fahrst` the present."""
    assert grammar.lexicon is not None
    word = normalise(token.typed)
    is_unknown = any(kind_of(leaf) == UNKNOWN for leaf in token.leaves)
    if is_unknown and (lemma := misinflected_verb(grammar.lexicon, word)):
        tense = "past" if word.endswith(("te", "test", "ten")) else "pres"
        for reading in grammar.derived(_Paradigms).of(lemma, "verb/4"):
            form = reading.category.term[1]
            is_finite = verb_form(reading.category) == "fin"
            if form == "participle" or (is_finite and unify((tense, "ind"), form[3:], {})):
                edit = Correction(Slip.NO_SUCH_FORM, number, reading.display)
                yield Guess(edit, reading.category, -edit.slip.value)


def insertions(grammar: Grammar, number: int, tokens: Sequence[Token]) -> Iterator[Guess]:
    """The words that may be missing before a token."""
    here = tokens[number].leaves
    before = tokens[number - 1].leaves if number else ()
    missing: list[tuple[Slip, str]] = []
    if any(verb_form(leaf.reading.category) == "inf" for leaf in here):
        missing.append((Slip.MISSING_ZU, "zu"))
    if any(kind_of(leaf) == "noun" or _is_declined_adjective(leaf) for leaf in here):
        missing += [(Slip.MISSING_ARTICLE, word) for word in _ARTICLES]
    if any(kind_of(leaf) in (*VERBS, "pronoun") for leaf in before):
        missing += [(Slip.MISSING_REFLEXIVE, word) for word in _REFLEXIVES]
    for slip, word in missing:
        for reading in grammar.readings(word):
            if label(reading.category.symbol) in ("[zu]", "determiner", "reflexive"):
                yield Guess(Correction(slip, number, word), reading.category, -slip.value)


def mergers(grammar: Grammar, number: int, tokens: Sequence[Token]) -> Iterator[Guess]:
    """One word for the token at `number` and the `zu` or `mehr` before it."""
    if not number:
        return
    after_zu = normalise(tokens[number - 1].typed) == "zu"
    after_mehr = is_comparison_with_mehr(tokens[number - 1 : number + 3])
    wanted: tuple[str, ...]
    for leaf in tokens[number].leaves if after_zu or after_mehr else ():
        own = leaf.reading.category
        if after_zu and verb_form(own) == "inf":
            edit = Correction(Slip.NEEDLESS_ZU, number - 1)
            yield Guess(edit, own, leaf.weight - edit.slip.value)
            slip, wanted = Slip.ZU_INSIDE, ("zu_inf",)
        elif after_mehr and kind_of(leaf) == "adjective":
            slip, wanted = Slip.COMPARATIVE, ("none", "comp")
        else:
            continue
        for other in grammar.derived(_Paradigms).of(str(leaf.reading.meaning), own.symbol):
            if other.category.term[1 : 1 + len(wanted)] == wanted:
                edit = Correction(slip, number - 1, other.display)
                yield Guess(edit, other.category, leaf.weight - slip.value)


def moved_verb(number: int, token: Token) -> list[Guess]:
    """A token's likely readings as a verb, for another place."""
    edit = Correction(Slip.VERB_PLACE, number, token.typed)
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
                Guess(Correction(Slip.PARTICLE_PLACE, number, part), reading.category, 0.0)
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


def _clash(own: Term, other: Term) -> bool:
    return not unify(own, other, {})


def _is_declined_adjective(leaf: Leaf) -> bool:
    return kind_of(leaf) == "adjective" and leaf.reading.category.term[1] != "none"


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
                for other in self.of(lemma, own.symbol)
                if (slip := _slip(own, other.category))
            ]
            if label(own.symbol) == "auxiliary" and lemma in ("haben", "sein"):
                others = self.of("haben" if lemma == "sein" else "sein", own.symbol)
                same = (each for each in others if unify(each.category.term[1], own.term[1], {}))
                found += [(Slip.AUXILIARY, each) for each in same]
            self._beside[own, lemma] = found
        return self._beside[own, lemma]

    def of(self, lemma: str, symbol: str) -> list[Reading]:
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
