"""Imports a plain list of phrases, one on each line."""

import re
from collections.abc import Iterator
from pathlib import Path

from hybrid.language.grammar._draft import GrammarDraft
from hybrid.language.grammar._meanings import Constant
from hybrid.language.grammar._rules import Place, Production, nonterminal
from hybrid.language.grammar.words._language import settle_language
from hybrid.language.grammar.words._terminals import UNUSUAL_WEIGHT, word_daughters
from hybrid.language.text._words import ways_to_say

_TEMPLATE = re.compile(r"\[.*\]|\{.*\}|<.*>|\||-->|::=")
_QUOTED_CELL = re.compile(r'"((?:[^"]|"")*+)"')


def read(path: Path, draft: GrammarDraft) -> None:
    """A phrase means its line, or what follows a tab on it."""
    start = nonterminal("phrase")
    lines = list(_lines(draft.read(path), path))
    settle_language(draft, (phrase for phrase, _, _ in lines))
    seen = set()
    for phrase, meaning, place in lines:
        if (phrase, meaning) in seen:
            continue
        seen.add((phrase, meaning))
        if not (ways := ways_to_say(phrase, draft.language))[0]:
            raise place.error("this line has no word to say")
        if marks := _TEMPLATE.search(phrase):
            cause = (
                f'a phrase list has no templates, so "{marks[0][:30]}" is not obeyed and the line '
                f'is the one phrase "{" ".join(ways[0])}"; templates go in a .ini or .yaml file'
            )
            draft.warn(place, "template", cause)
        for rank, way in enumerate(ways):
            body = tuple(word._replace(place=place) for word in word_daughters(way, phrase))
            weight = UNUSUAL_WEIGHT if rank else 0.0
            draft.add(Production(start, body, place, weight, Constant(meaning or phrase)))
        draft.start = start


def _lines(text: str, path: Path) -> Iterator[tuple[str, str, Place]]:
    for number, line in enumerate(text.split("\n"), 1):
        phrase, _, meaning = (_unquoted(part.strip()) for part in line.strip().partition("\t"))
        if phrase and not line.lstrip().startswith("#"):
            yield phrase, meaning, Place(str(path), number)


def _unquoted(cell: str) -> str:
    """Undo what a spreadsheet does to a cell with quotation marks or a separator in it."""
    quoted = _QUOTED_CELL.fullmatch(cell)
    if quoted and re.search('[",;\t]', quoted[1]):
        return quoted[1].replace('""', '"').strip()
    return cell
