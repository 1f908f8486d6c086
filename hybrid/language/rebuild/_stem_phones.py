"""The phones of a stem, worked back from Wiktionary's pronunciations of its forms."""

from collections.abc import Iterator

from hybrid.acoustic._phones import Pronunciation
from hybrid.language.lexicon._word_grammar import Inflection
from hybrid.language.pronunciation._phonology import before_vowel, join

# A form's inflection, and its phones without those of the prefixes.
Witness = tuple[Inflection, Pronunciation]


def without_front(phones: Pronunciation, front: Pronunciation) -> Pronunciation:
    """`phones` after `front`, or nothing if they start otherwise."""
    return phones[len(front) :] if phones[: len(front)] == front else ()


def spoken(spelling: str, stem: Pronunciation, inflection: Inflection) -> Pronunciation:
    return join(inflection.stem_phones(spelling, stem), inflection.phones)


def fit_phones(spelling: str, witnesses: list[Witness]) -> Pronunciation:
    """The stem that gives the most of these forms, or nothing if it would give none."""
    best: Pronunciation = ()
    most = 0
    tried = set()
    for stem in _candidates(spelling, witnesses):
        if stem and stem not in tried:
            tried.add(stem)
            right = sum(spoken(spelling, stem, i) == phones for i, phones in witnesses)
            if right == len(witnesses):
                return stem
            if right > most:
                best, most = stem, right
    return best


def _candidates(spelling: str, witnesses: list[Witness]) -> Iterator[Pronunciation]:
    for inflection, phones in witnesses:
        cut = len(phones) - len(inflection.phones)
        # A join may have merged two phones into one.
        for stem in (phones[:cut], phones[: cut + 1], (*phones[:cut], "t")):
            yield before_vowel(spelling, stem)
            yield stem
