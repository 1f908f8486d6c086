"""Words that the stem lexicon lacks: compounds of known parts, and guesses from a suffix."""

from functools import lru_cache

from hybrid.language.lexicon._morphology import MODIFIER, Morphology, frequency_cost
from hybrid.language.lexicon._word_forms import WordForm
from hybrid.language.pronunciation._phonology import join

_HEADS = ("noun", "adjective", "adjectival_noun")
_SHORTEST_HEAD = 3
_LONGEST_PART = 24
_LONGEST_SUFFIX = 10
_PARTICLE_COST = frequency_cost(4.5)
# Any string falls apart into rare short words, so a part must be the commoner the shorter it is.
_HIGHEST_COST_BY_LENGTH = {2: frequency_cost(4.4), 3: frequency_cost(3.3), 4: frequency_cost(2.2)}


class Compounds:
    def __init__(self, morphology: Morphology) -> None:
        self._morphology = morphology
        self._analyse = lru_cache(1 << 16)(morphology.analyse)
        self._front = lru_cache(1 << 16)(self._best_front)

    def analyse(self, word: str) -> list[WordForm]:
        """The readings of the likeliest split. The last part decides the category."""
        splits = []
        for cut in range(2, len(word) - _SHORTEST_HEAD + 1):
            heads = self._heads(word[cut:])
            if heads and (front := self._front(word[:cut])):
                # Satz|ende is a compound, but schnell|ende only a verb that we lack.
                looks_inflected = word[cut:] in self._morphology.grammar.tails
                if front.spelling[0].isupper() or not looks_inflected:
                    splits.append([compound(front, head) for head in heads])
        verbs = self._morphology.analyse(word, new_particles=True)
        if verbs := [form for form in verbs if form.category != MODIFIER]:
            splits.append(verbs)
        return min(splits, key=lambda forms: min(form.cost for form in forms), default=[])

    def paradigm(self, lemma: str) -> list[WordForm]:
        """The forms of a compound: those of its last part, after the same front."""
        readings = self.analyse(lemma)
        for cut in range(2, len(lemma)):
            front = self._front(lemma[:cut])
            for head in self._heads(lemma[cut:]) if front else ():
                is_lemma = str(head.lemma).lower() == head.word
                if front and is_lemma and compound(front, head) in readings:
                    forms = self._morphology.paradigm(head.word)
                    return [compound(front, form) for form in forms if form.kind in _HEADS]
        return []

    def guess(self, word: str) -> list[WordForm]:
        """The readings that the longest known suffix suggests, without phones."""
        for cut in range(max(3, len(word) - _LONGEST_SUFFIX), len(word) - 1):
            suffixes = [s for s in self._analyse(f"-{word[cut:]}") if s.category != MODIFIER]
            if suffixes:
                front = WordForm(word[:cut], MODIFIER, word[:cut], parts=(word[:cut],))
                return [compound(front, suffix)._replace(phones=()) for suffix in suffixes]
        return []

    def _parts(self, text: str) -> list[WordForm]:
        if len(text) > _LONGEST_PART:
            return []
        highest = _HIGHEST_COST_BY_LENGTH.get(len(text), frequency_cost(0))
        return [form for form in self._analyse(text) if form.cost <= highest]

    def _heads(self, text: str) -> list[WordForm]:
        suffixes = [form for form in self._analyse(f"-{text}") if form.stem_phones]
        return [form for form in self._parts(text) + suffixes if form.kind in _HEADS]

    def _modifier(self, text: str) -> WordForm | None:
        if phones := self._morphology.particles.get(text):
            return WordForm(text, MODIFIER, text, _PARTICLE_COST, phones, (text,))
        forms = (form for form in self._parts(text) if form.category == MODIFIER)
        # An abbreviation takes no linking element.
        forms = (form for form in forms if len(form.parts) == 1 or not form.parts[0].isupper())
        # Two letters are a word only among the bound stems, which have no capital.
        fitting = (form for form in forms if len(text) > 2 or form.spelling == text)
        return min(fitting, key=lambda form: form.cost, default=None)

    def _best_front(self, text: str) -> WordForm | None:
        """The likeliest reading of `text` as one or more modifiers."""
        fronts = [whole] if (whole := self._modifier(text)) else []
        for cut in range(max(2, len(text) - _LONGEST_PART), len(text) - 2):
            if (front := self._front(text[:cut])) and (last := self._modifier(text[cut:])):
                fronts.append(compound(front, last))
        return min(fronts, key=lambda form: form.cost, default=None)


def compound(front: WordForm, head: WordForm) -> WordForm:
    """`head` may be a suffix, which is spelled with a hyphen."""

    def attach(last: str) -> str:
        whole = (front.spelling + last.lstrip("-")).lower()
        is_noun = last[0].isupper() or (last[0] == "-" and head.kind == "noun")
        return whole.capitalize() if is_noun else whole

    return WordForm(
        attach(head.spelling),
        head.category,
        attach(str(head.lemma)),
        front.cost + head.cost,
        join(front.phones, head.phones),
        front.parts + head.parts,
        front.word + head.stem.lstrip("-"),
        join(front.phones, head.stem_phones),
    )
