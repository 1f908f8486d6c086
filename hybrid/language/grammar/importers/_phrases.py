"""Imports a plain list of phrases, one on each line."""

import re
from pathlib import Path

from hybrid.language.grammar._draft import GrammarDraft
from hybrid.language.grammar._lists import written_form
from hybrid.language.grammar._meanings import Constant
from hybrid.language.grammar._rules import Daughter, Place, Production, nonterminal
from hybrid.language.grammar.importers._language_guess import guess_language
from hybrid.language.text._words import spoken_words, tokenize


def read(path: Path, draft: GrammarDraft) -> None:
    """A phrase means its line, or what follows a tab on it."""
    start = nonterminal("phrase")
    text = draft.read(path)
    draft.language = guess_language(tokenize(re.sub(r"(?m)^\s*#.*|(?<=\S)\t.*", "", text)))
    seen = set()
    for number, line in enumerate(text.split("\n"), 1):
        phrase, _, meaning = (part.strip() for part in line.strip().partition("\t"))
        if not phrase or phrase.startswith("#") or (phrase, meaning) in seen:
            continue
        seen.add((phrase, meaning))
        place = Place(str(path), number)
        if not (words := spoken_words(phrase, draft.language)):
            raise place.error("this line has no word to say")
        body = tuple(Daughter.word(written_form(word, phrase), place) for word in words)
        draft.add(Production(start, body, place, meaning=Constant(meaning or phrase)))
        draft.start = start
