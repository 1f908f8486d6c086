"""Verb forms that learners make by the regular rules, where German has others."""

import re

from hybrid.language.lexicon._lexicon import Lexicon

_ENDINGS = ("etest", "test", "eten", "ten", "ete", "te", "est", "et", "st", "t", "en")
_SHORTEST_STEM = 3


def misinflected_verb(lexicon: Lexicon, word: str) -> str | None:
    """The infinitive behind a word that has no reading: gehte, getrinkt, geanruft, aufgesteht."""
    without_ge = (word[: ge.start()] + word[ge.end() :] for ge in re.finditer("ge", word))
    for form in (word, *without_ge):
        for stem in (form.removesuffix(end) for end in _ENDINGS if form.endswith(end)):
            for infinitive in (f"{stem}en", f"{stem}n") if len(stem) >= _SHORTEST_STEM else ():
                readings = lexicon.analyse(infinitive)
                if any(each.kind == "verb" and each.lemma == infinitive for each in readings):
                    return infinitive
    return None
