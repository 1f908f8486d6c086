"""A lexicon taken apart for the spotter: stems, their endings, and the fronts of compounds.

Beutler and Pfister, section 5.1. A stem here has its prefixes, so that only an ending is left to
choose. Costs are negative log frequencies, as in the morphology.
"""

import math
import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from hybrid.acoustic._phones import Pronunciation
from hybrid.language.lexicon._lexicon import Lexicon
from hybrid.language.lexicon._morphology import MARKER_PHONES, MODIFIER, Morphology, frequency_cost
from hybrid.language.lexicon._stems import NO_PREFIX, Prefix, Stem
from hybrid.language.lexicon._word_grammar import Inflection
from hybrid.language.pronunciation._phonology import VOWELS, in_coda, join
from hybrid.language.text._numbers import spell_digits

# What a part may be in a word. These are flags, since a noun is both a word and a head.
WORD, HEAD, VERB, FRONT, PARTICLE = 1, 2, 4, 8, 16

HEAD_KINDS = ("noun", "adjective", "adjectival_noun")

_SHORTEST_FRONT = 3
# Larger numerals are joined from these.
_NUMERALS = (*range(100), *range(100, 2000, 100), *range(2000, 10_000, 1000))
_NUMERAL_COST = frequency_cost(3.5)
_UNCOUNTED_FREQUENCY = 3.0


class WordEnding(NamedTuple):
    """`roles` say where a form with this ending may stand: alone, after a front, or a particle."""

    spelling: str
    phones: Pronunciation
    cost: float
    roles: int


Paradigm = tuple[WordEnding, ...]
_UNINFLECTED: Paradigm = (WordEnding("", (), 0.0, WORD),)


class WordPart(NamedTuple):
    """A stem with its `paradigm` and lower-case `lemma`, or a front, which has neither."""

    spelling: str
    phones: Pronunciation
    cost: float
    roles: int
    paradigm: Paradigm = ()
    lemma: str = ""


def word_parts(lexicon: Lexicon) -> Iterator[WordPart]:
    """All that the lexicon's words, and new compounds and particle verbs, are made of."""
    morphology = lexicon.morphology
    assert morphology is not None
    cutter = StemCutter(morphology)
    for stem in morphology.stems:
        if stem.phones:
            yield from cutter.stems(stem)
            yield from cutter.fronts(stem)
    for spelling in {"".join(spell_digits(str(number), "de")) for number in _NUMERALS}:
        yield from _numeral_parts(morphology, cutter, spelling)
    for particle, phones in morphology.particles.items():
        if particle:
            yield WordPart(particle, phones, frequency_cost(_UNCOUNTED_FREQUENCY), FRONT)
            yield WordPart(particle, phones, 0.0, PARTICLE)
            yield WordPart(f"{particle}zu", join(phones, MARKER_PHONES["zu"]), 0.0, PARTICLE)
    for form, _, frequency in lexicon.full_forms():
        cost = frequency_cost(frequency or _UNCOUNTED_FREQUENCY)
        if phones := form.phones or lexicon.pronouncer.canonical(form.word):
            yield WordPart(form.word, phones, cost, WORD, _UNINFLECTED)


def _numeral_parts(
    morphology: Morphology, cutter: "StemCutter", cardinal: str
) -> Iterator[WordPart]:
    short = cardinal.removeprefix("ein") if cardinal.startswith(("einh", "eint")) else cardinal
    for spelling in {cardinal, short}:
        ordinals = (spelling + ending for ending in ("t", "st"))
        for key in (spelling, *ordinals):
            for stem in morphology.numerals.spelled(key):
                for part in (*cutter.stems(stem), *cutter.fronts(stem)):
                    endings = tuple(e._replace(roles=WORD | HEAD) for e in part.paradigm)
                    roles = WORD | HEAD if endings else part.roles
                    yield part._replace(cost=_NUMERAL_COST, roles=roles, paradigm=endings)


class StemCutter:
    """Stems with the same classes and the same kind of last letters share their paradigms."""

    def __init__(self, morphology: Morphology) -> None:
        self._morphology = morphology
        self._contexts = cache(self._contexts_of)
        self._fitting = cache(self._fitting_inflections)
        self._paradigms = cache(self._paradigms_by_marker)
        self._links = cache(self._links_of)

    def stems(self, stem: Stem) -> Iterator[WordPart]:
        spelling = stem.spelling.lower()
        kind, closed = self._kind(stem), in_coda(stem.spelling, stem.phones)
        for prefix, frequency in _frequencies(stem).items():
            without_ge = bool(prefix.inseparable) or "no_ge" in stem.classes
            shapes = self._paradigms(kind, bool(prefix.particle), without_ge, closed == stem.phones)
            for marker, before_vowel, paradigm, roles in shapes:
                phones = stem.phones if before_vowel else closed
                if marker or prefix != NO_PREFIX:
                    phones = join(*self._phones(prefix, marker), phones)
                whole = f"{prefix.particle}{marker}{prefix.inseparable}{spelling.lstrip('-')}"
                # A suffix is no word, and no word has two particles.
                barred = WORD if spelling[0] == "-" else VERB if prefix.particle else 0
                cost, lemma = frequency_cost(frequency), str(stem.lemma_with(prefix)).lower()
                yield WordPart(whole, phones, cost, roles & ~barred, paradigm, lemma)

    def fronts(self, stem: Stem) -> Iterator[WordPart]:
        """The stem with each of its linking elements: Arbeit, Arbeits, Arbeiten."""
        use, spelling = stem.uses.get(NO_PREFIX), stem.spelling.lower()
        if use is None or spelling[0] == "-":
            return
        if len(spelling) < _SHORTEST_FRONT and MODIFIER not in stem.classes:
            return
        for link in self._links(self._kind(stem)):
            phones = join(link.stem_phones(stem.spelling, stem.phones), link.phones)
            yield WordPart(
                spelling + link.tail, phones, frequency_cost(use.frequency, link.share), FRONT
            )

    def _phones(self, prefix: Prefix, marker: str) -> tuple[Pronunciation, ...]:
        morphology = self._morphology
        particle, inseparable = prefix
        return (
            morphology.particles[particle],
            MARKER_PHONES[marker],
            morphology.inseparables[inseparable],
        )

    def _kind(self, stem: Stem) -> "_Kind":
        spelling = stem.spelling.lower()
        holding = (context for context in self._contexts(stem.classes) if context.search(spelling))
        return _Kind(stem.classes, frozenset(holding))

    def _contexts_of(self, classes: frozenset[str]) -> set[re.Pattern[str]]:
        inflections = self._morphology.grammar.inflections(classes)
        return {context for inflection in inflections for context, _ in inflection.after}

    def _fitting_inflections(self, kind: "_Kind") -> list[Inflection]:
        return [
            inflection
            for inflection in self._morphology.grammar.inflections(kind.classes)
            if all((context in kind.contexts) == wanted for context, wanted in inflection.after)
        ]

    def _links_of(self, kind: "_Kind") -> Iterable[Inflection]:
        links = (each for each in self._fitting(kind) if each.category == MODIFIER)
        return {link.tail: link for link in sorted(links, key=lambda link: link.share)}.values()

    def _paradigms_by_marker(
        self, kind: "_Kind", has_particle: bool, without_ge: bool, sounds_alike: bool
    ) -> list[tuple[str, bool, Paradigm, int]]:
        """(ge or zu, whether a vowel follows the stem, the endings, all their roles)."""
        groups: dict[tuple[str, bool], list[Inflection]] = {}
        for each in self._fitting(kind):
            is_one_word = each.share_as_one_word(has_particle) and (
                has_particle or each.marker != "zu"
            )
            if each.category != MODIFIER and is_one_word:
                marker = "" if without_ge and each.marker == "ge" else each.marker
                before_vowel = sounds_alike or not VOWELS.isdisjoint(each.phones[:1])
                groups.setdefault((marker, before_vowel), []).append(each)
        paradigms = {key: _paradigm(group, has_particle) for key, group in groups.items()}
        return [(*key, endings, _all_roles(endings)) for key, endings in paradigms.items()]


class _Kind(NamedTuple):
    """What decides a stem's endings: its classes, and which patterns its spelling has."""

    classes: frozenset[str]
    contexts: frozenset[re.Pattern[str]]


def _frequencies(stem: Stem) -> dict[Prefix, float]:
    """A verb that always has a particle is also heard without it: *fettet die Form ein*."""
    separated = {Prefix("", prefix.inseparable): use.frequency for prefix, use in stem.uses.items()}
    return separated | {prefix: use.frequency for prefix, use in stem.uses.items()}


def _paradigm(inflections: list[Inflection], has_particle: bool) -> Paradigm:
    """One ending for each spelling, with the shares and roles of all its readings."""
    shares: dict[tuple[str, Pronunciation], float] = {}
    roles: dict[tuple[str, Pronunciation], int] = {}
    for each in inflections:
        key = (each.tail, each.phones)
        shares[key] = shares.get(key, 0.0) + each.share_as_one_word(has_particle)
        is_head = each.category[0] in HEAD_KINDS
        roles[key] = roles.get(key, WORD) | (HEAD if is_head else VERB if each.verb_form else 0)
    return tuple(WordEnding(*key, -math.log(share), roles[key]) for key, share in shares.items())


def _all_roles(paradigm: Paradigm) -> int:
    roles = 0
    for ending in paradigm:
        roles |= ending.roles
    return roles
