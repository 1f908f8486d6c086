"""The inflection module: word forms from prefixes, stems and endings, and the way back.

Costs here are negative log frequencies; the lexicon makes them relative to a word's best reading.
"""

from collections.abc import Callable, Iterator
from functools import cache
from math import log
from pathlib import Path

from hybrid.acoustic._phones import Pronunciation
from hybrid.language.lexicon._numerals import Numerals
from hybrid.language.lexicon._stems import NO_PREFIX, Prefix, Stem, StemLexicon, Use, read_stem
from hybrid.language.lexicon._valency import (
    PLAIN_INFINITIVE,
    classes_of,
    kind_of_participle,
    with_transitivity,
)
from hybrid.language.lexicon._word_forms import Feature, WordForm, fill, one_or_set, table_rows
from hybrid.language.lexicon._word_grammar import Inflection, WordGrammar
from hybrid.language.pronunciation._phonology import join
from hybrid.language.text._tables import table_lines

MODIFIER = "modifier"
MARKER_PHONES: dict[str, Pronunciation] = {"ge": ("g", "@"), "zu": ("ts", "u:"), "": ()}
# Counts see a particle verb only when joined, and a separated particle is itself evidence.
_PARTICLE_EVIDENCE = 1.5


def frequency_cost(frequency: float, share: float = 1.0) -> float:
    """The negative log probability of a share of the uses of a lexeme."""
    return (9 - frequency) * log(10) - log(share)


def cost_frequency(cost: float) -> float:
    """The inverse of `frequency_cost`."""
    return 9 - cost / log(10)


class Morphology:
    def __init__(self, folder: Path) -> None:
        self.grammar = WordGrammar(folder)
        self.stems = StemLexicon(
            folder / "stems.tsv", map(read_stem, table_lines(folder / "affixes.tsv"))
        )
        self.numerals = Numerals(folder)
        self.particles: dict[str, Pronunciation] = {"": ()}
        self.inseparables: dict[str, Pronunciation] = {"": ()}
        for prefix, phones in table_rows(folder / "prefixes.tsv", 2):
            table = self.particles if prefix.endswith("|") else self.inseparables
            table[prefix.rstrip("|")] = tuple(phones.split())
        self._valency = _read_classes(folder / "valency.tsv", with_transitivity)
        self._noun_classes = _read_classes(folder / "noun_classes.tsv")
        self._longest_tail = max(map(len, self.grammar.tails))

    def generate(self, stem: Stem, prefix: Prefix = NO_PREFIX) -> Iterator[WordForm]:
        """Every form of a stem with one of its prefixes. Separated ones read `ruft an`."""
        use = stem.uses[prefix]
        for inflection in self.grammar.inflections(stem.classes):
            is_standard = inflection.category != MODIFIER and not inflection.colloquial
            if not is_standard or not inflection.fits(stem.spelling):
                continue
            if prefix.particle and inflection.verb_form in ("fin", "imp"):
                yield self._separated(stem, prefix, inflection)
            if _exists(inflection, prefix):
                yield self._form(stem, prefix, use, inflection)

    def paradigm(self, lemma: str) -> Iterator[WordForm]:
        """The forms of every lexeme with this lower-case lemma."""
        for prefix, marker, rest in self._fronts(lemma):
            for stem in () if marker else self.stems.of_lemma(rest):
                if prefix in stem.uses:
                    yield from self.generate(stem, prefix)

    def analyse(self, word: str, *, new_particles: bool = False) -> list[WordForm]:
        """The readings of a lower-case word, as the front part of a compound too.

        With `new_particles`, any verb takes any particle.
        """
        forms: list[WordForm] = []
        for prefix, marker, rest in self._fronts(word):
            for stem, inflection in self._stems_and_endings(rest):
                if marker != _marker(stem, prefix, inflection) or not _exists(inflection, prefix):
                    continue
                use = stem.uses.get(prefix)
                if not prefix.particle and inflection.verb_form in ("fin", "imp"):
                    forms += self._finite(stem, prefix, inflection)
                elif use:
                    forms.append(self._form(stem, prefix, use, inflection))
                elif new_particles and "Auxiliary" in (base := _base_use(stem, prefix)).features:
                    forms.append(self._form(stem, prefix, base, inflection))
        return forms

    def _fronts(self, word: str) -> Iterator[tuple[Prefix, str, str]]:
        """Each way to read `word` as particle, ge or zu, inseparable prefix and a rest."""
        for cut in range(len(word)):
            if word[:cut] not in self.particles:
                continue
            particle, rest = word[:cut], word[cut:]
            for marker in ("", rest[:2]) if rest[:2] in ("ge", "zu") else ("",):
                unmarked = rest[len(marker) :]
                for length in range(min(7, len(unmarked))):
                    if unmarked[:length] in self.inseparables:
                        yield Prefix(particle, unmarked[:length]), marker, unmarked[length:]

    def _stems_and_endings(self, text: str) -> Iterator[tuple[Stem, Inflection]]:
        for cut in range(max(1, len(text) - self._longest_tail), len(text) + 1):
            tail = text[cut:]
            if tail not in self.grammar.tails:
                continue
            key = text[:cut]
            for stem in self.stems.spelled(key) + self.numerals.spelled(key):
                for inflection in self.grammar.by_tail(stem.classes).get(tail, ()):
                    if inflection.fits(key):
                        yield stem, inflection

    def _finite(self, stem: Stem, prefix: Prefix, inflection: Inflection) -> Iterator[WordForm]:
        """A finite verb whose particle may stand elsewhere: one reading for each valency."""
        by_valency: dict[Feature, dict[str, Use]] = {}
        for other, use in stem.uses.items():
            if other.inseparable == prefix.inseparable:
                valency = self._features(stem.lemma_with(other), use)["Valency"]
                by_valency.setdefault(valency, {})[other.particle or "none"] = use
        highest = max(
            (u.frequency for uses in by_valency.values() for u in uses.values()), default=0
        )
        for valency, uses in by_valency.items():
            commonest = max(uses.values(), key=lambda use: use.frequency)
            features = uses.get("none", commonest).features
            features = {**features, "Valency": valency, "Particle": one_or_set(uses)}
            frequency = min(highest, commonest.frequency + _PARTICLE_EVIDENCE)
            yield self._form(stem, prefix, Use(frequency, features), inflection)

    def _separated(self, stem: Stem, prefix: Prefix, inflection: Inflection) -> WordForm:
        lemma, use = stem.lemma_with(prefix), stem.uses[prefix]
        features = {**self._features(lemma, use), "Particle": prefix.particle}
        verb = self._form(
            stem, Prefix("", prefix.inseparable), Use(use.frequency, features), inflection
        )
        return verb._replace(
            spelling=f"{verb.spelling} {prefix.particle}",
            lemma=lemma,
            phones=verb.phones + self.particles[prefix.particle],
            parts=(*verb.parts, prefix.particle),
        )

    def _features(self, lemma: str | int, use: Use) -> dict[str, Feature]:
        valency = use.features.get("Valency") or self._valency.get(lemma, "default")
        return {
            "Class": self._noun_classes.get(lemma, "default"),
            "Particle": "none",
            **use.features,
            "Valency": valency,
            # The sources give both auxiliaries to a verb that has `haben` only with an object.
            **({"Auxiliary": "sein"} if "with_sein" in classes_of(valency) else {}),
        }

    def _form(self, stem: Stem, prefix: Prefix, use: Use, inflection: Inflection) -> WordForm:
        lemma, share = stem.lemma_with(prefix), inflection.share
        features = self._features(lemma, use)
        marker = _marker(stem, prefix, inflection)
        front: tuple[str, ...] = (stem.spelling,)
        stem_phones = inflection.stem_phones(stem.spelling, stem.phones)
        if marker or prefix != NO_PREFIX:
            front = (*filter(None, (prefix.particle, marker, prefix.inseparable)), *front)
            stem_phones = join(
                self.particles[prefix.particle],
                MARKER_PHONES[marker],
                self.inseparables[prefix.inseparable],
                stem_phones,
            )
        if prefix.particle and inflection.verb_form == "fin":
            features["Particle"] = "joined"
            share = inflection.share_as_one_word(has_particle=True)
        if not prefix.particle and inflection.verb_form == "inf":
            features["Particle"] = PLAIN_INFINITIVE
        spelling = "".join(front) + inflection.tail
        found = fill(inflection.category, features)
        if found[0] == "adjective" and found[2] == "participle":
            found = (*found[:2], kind_of_participle(inflection.marker, features))
        return WordForm(
            spelling.capitalize() if inflection.capitalised else spelling,
            found,
            lemma,
            frequency_cost(use.frequency, share),
            join(stem_phones, inflection.phones),
            front + inflection.endings,
            "".join(front).lower(),
            stem_phones,
        )


def _read_classes(
    path: Path, complete: Callable[[set[str]], set[str]] = set
) -> dict[str | int, Feature]:
    @cache
    def read(classes: str) -> Feature:
        return one_or_set(complete(set(classes.replace(",", " ").split())))

    return {lemma: read(classes) for lemma, classes in table_rows(path, 2)}


def _marker(stem: Stem, prefix: Prefix, inflection: Inflection) -> str:
    if inflection.marker == "ge" and (prefix.inseparable or "no_ge" in stem.classes):
        return ""
    return inflection.marker


def _exists(inflection: Inflection, prefix: Prefix) -> bool:
    """Whether the form is one word: not `zu rufen`, and not `ruf an`."""
    return inflection.verb_form != "imp" if prefix.particle else inflection.marker != "zu"


def _base_use(stem: Stem, prefix: Prefix) -> Use:
    """A rare use like that of the verb without its particle."""
    base = stem.uses.get(Prefix("", prefix.inseparable))
    return Use(base.frequency - 3, base.features) if base else Use(0, {})
