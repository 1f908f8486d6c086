"""Which words a wildcard may take.

A word of a wildcard has the category `...(Role)`. Every word has the role `any`, which the plain
`...` asks for. A noun phrase is any number of words with the role `modifier`, and then a `noun`.
"""

from functools import cache

from hybrid._files import bundled
from hybrid.language.lexicon._lexicon import Lexicon
from hybrid.language.lexicon._word_forms import WordForm
from hybrid.language.text._tables import table_lines

ANY, NOUN, MODIFIER = "any", "noun", "modifier"

# A reading that is rarer than the word's likeliest by more nats than this does not count.
_LIKELY = 2.0


def narrow_roles(word: str, lexicon: Lexicon) -> frozenset[str]:
    """The parts that a lower-case word can play in a noun phrase. An unknown word is a noun."""
    if not any(map(str.isalpha, word)) or word in _no_nouns(lexicon.language):
        return frozenset()
    likely = [form for form in lexicon.analyse(word) if form.cost <= _LIKELY]
    if not likely:
        return frozenset({NOUN, MODIFIER})
    if word in lexicon.function_words or any(form.kind == "cardinal" for form in likely):
        return frozenset()
    roles = {NOUN, MODIFIER} if any(map(_is_noun, likely)) else set()
    # Before a noun, a word like "Suche" may well be the verb of another command.
    if any(form.kind == "verb" for form in likely):
        roles.discard(MODIFIER)
    if any(map(_is_attribute, likely)):
        roles.add(MODIFIER)
    return frozenset(roles)


def _is_noun(form: WordForm) -> bool:
    if form.kind == "noun":
        return form.category[-1] != "infinitive"
    return form.kind in ("name", "adjectival_noun")


def _is_attribute(form: WordForm) -> bool:
    """Whether this is an adjective with an ending, and no ordinal number."""
    return form.kind == "adjective" and not {"none", "ordinal"} & set(form.category[1:])


@cache
def _no_nouns(language: str) -> frozenset[str]:
    """A lexicon without categories lists the common words that are no nouns."""
    path = bundled("lexicon", language, "no_nouns.txt")
    return frozenset(word for line in table_lines(path) for word in line.split())
