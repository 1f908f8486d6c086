"""Settles a grammar's language: as it is stated, asked for, given by the model, or guessed."""

import re
from collections.abc import Iterable

from hybrid._files import bundled
from hybrid.language.grammar._draft import LANGUAGES, GrammarDraft
from hybrid.language.grammar._rules import Place
from hybrid.language.lexicon._lexicon import load_lexicon, pronouncer
from hybrid.language.text._tables import table_lines
from hybrid.language.text._words import tokenize

_NAMES = {"de": "German", "en": "English", "ja": "Japanese"}
_CODES = {name.lower(): code for code, name in _NAMES.items()} | {"deutsch": "de", "englisch": "en"}
_JAPANESE = re.compile("[\u3040-\u30ff\u4e00-\u9fff]")
_SMALL_WORDS_OF_BOTH = frozenset(
    "a all also am an bin den die hat her in man minus per plus so via war was will okay ok".split()
)
_SAMPLE = 100
_COMMENT = 'a line "# language: {}"'


def language_code(written: str) -> str:
    """`de` for de-DE, de_CH or German."""
    code = re.split("[-_]", written.strip().lower())[0]
    return _CODES.get(code, code)


def settle_language(
    draft: GrammarDraft,
    words: Iterable[str],
    stated: tuple[str, Place] | None = None,
    *,
    how_to_state: str = _COMMENT,
    default: str | None = None,
) -> None:
    """Set `draft.language`. A guess is announced, unless it is the format's `default`."""
    remarks = (remark for remark in draft.remarks if remark.kind == "language")
    stated = stated or next(((remark.text, remark.place) for remark in remarks), None)
    code = stated and language_code(stated[0])
    if stated and code in LANGUAGES:
        if draft.asked_language not in (None, code):
            cause = f"the grammar is for the language {code!r}, not {draft.asked_language!r}"
            raise stated[1].error(cause)
        draft.language = code
        return
    chosen = draft.asked_language or draft.model_language
    draft.language = chosen or guess_language(words)
    name = _NAMES[draft.language]
    if stated:
        cause = f"there is no lexicon for {stated[0]!r}, so the words are pronounced as {name}"
        draft.warn(stated[1], "language", cause)
    elif not chosen and draft.language != default:
        how = how_to_state.format(draft.language)
        cause = f"the words are taken for {name}; state the language with {how} or --language"
        draft.warn(Place(draft.path), "language", cause, level="note")


def guess_language(words: Iterable[str]) -> str:
    """Japanese by its script; English if more of the words speak for it; else German."""
    distinct = sorted({word for each in set(words) for word in tokenize(each) if word.isalpha()})
    sample = distinct[:: len(distinct) // _SAMPLE + 1]
    if any(map(_JAPANESE.search, sample)):
        return "ja"
    # Each lexicon has many words of the other language, as loans and as names.
    path = bundled("lexicon", "en", "telltales.txt")
    telltales = {word for line in table_lines(path) for word in line.split()}
    english, german = pronouncer("en").knows, load_lexicon("de")
    lead = 0
    for word in sample:
        if word in telltales:
            lead += 1
        elif word in german.function_words and word not in _SMALL_WORDS_OF_BOTH:
            lead -= 1
        elif len(word) > 1:
            lead += english(word) - german.knows(word)
    return "en" if lead > 0 else "de"
