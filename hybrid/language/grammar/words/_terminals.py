"""Lets the figures that rules spell out, such as 2 or "am 3. Mai", be spoken."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from hybrid.language.grammar._draft import GrammarDraft
from hybrid.language.grammar._rules import Daughter, Production
from hybrid.language.grammar.words._pronunciations import add_pronunciation, phones_of_words
from hybrid.language.text._numbers import NUMBER_LANGUAGES, Words
from hybrid.language.text._words import normalise, spoken_words, ways_to_say

# Of a less usual way to say something, so that a rule which has just those words is preferred.
UNUSUAL_WEIGHT = -0.25

_DIGIT = re.compile(r"\d")


def written_form(word: str, text: str) -> str:
    """`word` in the letter case that it, or the word it is a form of, has in `text`."""
    for written in text.replace("-", " ").split():
        if normalise(written) == word:
            return written
        if written[0].isupper() and word.startswith(normalise(written)[:4]):
            capitalised = word[0].upper() + word[1:]
            return capitalised if normalise(capitalised) == word else word
    return word


def word_daughters(words: Words, text: str) -> tuple[Daughter, ...]:
    """The spoken `words` of `text` as the body of a rule."""
    return tuple(Daughter.word(written_form(word, text)) for word in words)


def ways_of_terminal(word: str, language: str) -> list[Words]:
    """How one word of a rule may be said, whatever stands beside it."""
    ways = ways_to_say(word, language)
    if language == "de" and re.fullmatch(r"\d+\.", word):
        ways = [way[:-1] for way in ways_to_say(f"{word} Mal", language)] + ways
    return [way for way in dict.fromkeys(ways) if way]


def speak_figures(draft: GrammarDraft) -> None:
    """A figure stays a word, so that results show it as the grammar has it, and gets its sounds.

    Where its neighbours change how it is read, as in "8:40 Uhr", a second rule spells them all out.
    """
    if draft.language not in NUMBER_LANGUAGES:
        return
    figures: dict[str, None] = {}
    for production in list(draft.productions):
        found = [p.spelling for p in production.body if p.spelling and _DIGIT.search(p.spelling)]
        figures.update(dict.fromkeys(map(normalise, found)))
        if found and (body := tuple(_in_context(production, draft.language))) != production.body:
            draft.add(replace(production, body=body, head_daughter=None))
    # A lexicon file may give such a word its own pronunciation.
    if set(draft.lexicons) <= {draft.language}:
        for word in [word for word in figures if word not in draft.pronunciations]:
            for way in ways_of_terminal(word, draft.language):
                add_pronunciation(draft, word, phones_of_words(way, draft.language))


def _in_context(production: Production, language: str) -> Iterator[Daughter]:
    for plain, parts in groupby(
        production.body, lambda part: bool(part.spelling and not part.name)
    ):
        run = tuple(parts)
        words = [part.spelling or "" for part in run]
        said = tuple(spoken_words(" ".join(words), language))
        if plain and not _says_word_by_word(words, said, language):
            run = word_daughters(said, " ".join(words))
        yield from run


def _says_word_by_word(words: list[str], said: Words, language: str) -> bool:
    reached = {0}
    for word in words:
        ways = ways_of_terminal(word, language) or [()]
        reached = {at + len(w) for at in reached for w in ways if said[at : at + len(w)] == w}
    return len(said) in reached
