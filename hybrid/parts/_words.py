"""German word forms: `inflect` and `analyse`."""

from collections.abc import Iterable
from dataclasses import dataclass

from hybrid.language.lexicon._lexicon import load_lexicon
from hybrid.language.lexicon._word_forms import WordForm, show_term


@dataclass(frozen=True, slots=True)
class Form:
    """One reading of a word. `category` is written as a grammar's rules would name it."""

    form: str
    lemma: str | int
    category: str
    parts: tuple[str, ...]
    phones: tuple[str, ...]


def inflect(lemma: str) -> tuple[Form, ...]:
    """All forms of a German lemma; none if the lexicon lacks it."""
    return _public(load_lexicon("de").inflect(lemma.strip()))


def analyse(word: str) -> tuple[Form, ...]:
    """The readings of a German word form, the likeliest first; none if the lexicon lacks it."""
    return _public(load_lexicon("de").analyse(word.strip()))


def _public(forms: Iterable[WordForm]) -> tuple[Form, ...]:
    usual = load_lexicon("de").pronouncer.canonical
    return tuple(
        Form(f.spelling, f.lemma, show_term(f.category), f.parts, tuple(f.phones or usual(f.word)))
        for f in forms
    )
