"""The language of a grammar whose format cannot state it."""

import re
from collections.abc import Iterable

from hybrid.language.lexicon._lexicon import pronouncer
from hybrid.language.text._words import normalise

_JAPANESE = re.compile("[\u3040-\u30ff\u4e00-\u9fff]")
_SAMPLE = 100


def guess_language(words: Iterable[str]) -> str:
    """Japanese by its script; English if its lexicon knows more of the words; else German."""
    distinct = sorted(set(map(normalise, words)))
    sample = distinct[:: len(distinct) // _SAMPLE + 1]
    if any(map(_JAPANESE.search, sample)):
        return "ja"
    english, german = (sum(map(pronouncer(name).knows, sample)) for name in ("en", "de"))
    return "en" if english > german else "de"
