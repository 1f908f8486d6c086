"""The forms that a name from a user's list takes in a German sentence.

Names are mostly compounds or coinages of unknown gender, so the endings follow from spelling.
A form that nobody would say does no harm: it means the same name.
"""

import re

from hybrid.language.text._words import spoken_words

Words = tuple[str, ...]

_ADJECTIVE_ENDING = re.compile("e[mnrs]?$")
_FEMININE = ("e", "ung", "heit", "keit", "ion", "tür", "ur", "uhr")
_LINKED_WITH_S = ("ung", "heit", "keit", "ion")
# These take -es as readily as -s: des Lichtes, des Bades.
_SHORT_HEADS = ("licht", "bad", "raum", "gang", "hof", "dach", "tor", "gerät")
_SIBILANTS = ("s", "ß", "x", "z")
_AFTER_THE_HEAD = frozenset(
    "links rechts oben unten vorn vorne hinten mitte innen außen nord ost süd west "
    "am an auf bei beim für hinter im in neben über unter vom von vor zum zur".split()
)


def name_forms(text: str, language: str) -> list[tuple[str, Words]]:
    """Pairs of a form and its lower-case words, the name as written first.

    base: das große Bad; declined: im großen Bad; oblique: that, and den Fenstern;
    genitive: des Rollos links; linking: Küchen(heizung); adjective: Berliner (Wetter).
    """
    words = tuple(spoken_words(text, language))
    forms = [("base", words)]
    if language != "de" or not words:
        return forms
    head = _head_position(words)
    before, noun, after = words[:head], words[head], words[head + 1 :]
    declined = _declined(before, "en")
    forms += [("base", (*_declined(before, "e"), noun, *after))]
    forms += [("declined", (*declined, noun, *after))]
    forms += [("oblique", (*declined, form, *after)) for form in (noun, *_dative_plural(noun))]
    forms += [("genitive", (*declined, form, *after)) for form in _genitive(noun)]
    if len(words) == 1:
        forms += [("linking", (form,)) for form in _linking(noun)]
        forms += [("adjective", (form,)) for form in _place_adjective(noun)]
    plain = {spelled for form, spelled in forms if form == "base"}
    return [pair for pair in dict.fromkeys(forms) if pair[0] == "base" or pair[1] not in plain]


def _head_position(words: Words) -> int:
    """The noun before any letter, number, side or preposition: Licht A, Rollo links."""
    for position, word in enumerate(words[1:]):
        if len(word) <= 2 or word in _AFTER_THE_HEAD or _reads_as(word, "cardinal"):
            return position
    return len(words) - 1


def _declined(words: Words, ending: str) -> Words:
    return tuple(
        _ADJECTIVE_ENDING.sub(ending, word)
        if _ADJECTIVE_ENDING.search(word) and _reads_as(word, "adjective")
        else word
        for word in words
    )


def _genitive(noun: str) -> Words:
    if noun.endswith(_FEMININE) or len(noun) <= 2:
        return ()
    if noun.endswith(_SIBILANTS):
        return () if noun.endswith(("us", "as", "es")) and noun[-4:] != "haus" else (noun + "es",)
    short = noun.endswith(_SHORT_HEADS) and not noun.endswith("ator")
    return (noun + "s", noun + "es") if short else (noun + "s",)


def _dative_plural(noun: str) -> Words:
    return (noun + "n",) if noun.endswith(("e", "er", "el")) else ()


def _linking(noun: str) -> Words:
    if noun.endswith("e"):
        return (noun + "n",)
    return (noun + "s",) if noun.endswith((*_LINKED_WITH_S, "gang")) else ()


def _place_adjective(noun: str) -> Words:
    if not _reads_as(noun, "name", "place"):
        return ()
    if noun.endswith("en") and not noun.endswith("ien"):
        # Dresdner and Bremer, but Essener.
        return (noun + "er", noun[:-2] + "ner", noun[:-2] + "er")
    return (noun.removesuffix("e") + "er",)


def _reads_as(word: str, category: str, *features: str) -> bool:
    from hybrid.language.lexicon._lexicon import load_lexicon

    return any(
        form.category[0] == category and all(feature in form.category for feature in features)
        for form in load_lexicon("de").analyse(word)
    )
