"""Imports a Julius grammar: rules in NAME.grammar, words by category in NAME.voca."""

import re
from collections.abc import Iterator
from pathlib import Path

from hybrid._errors import InputError
from hybrid._files import read_bytes
from hybrid.acoustic._phones import PHONE_SETS, Pronunciation
from hybrid.language.grammar._categories import Reading, category
from hybrid.language.grammar._draft import MAX_GRAMMAR_BYTES, GrammarDraft
from hybrid.language.grammar._rules import Daughter, Place, Production, nonterminal
from hybrid.language.grammar.importers._language_guess import guess_language
from hybrid.language.text._words import normalise

_SILENCES = {"sil", "silB", "silE", "sp"}
_OUR_PHONES = {
    "ja": {"q": "Q", "j": "zh", "y": "j", "f": "h", "v": "b"}
    | {f"{vowel}:": f"{vowel} {vowel}" for vowel in "aiueo"}
    | {f"{consonant}y": f"{consonant} j" for consonant in "kgdnhbpmr"},
    "en": {"ix": "IH", "axr": "ER", "dx": "T"}
    | {phone.lower(): phone for phone in PHONE_SETS["en"]},
    "de": {},
}


def read(path: Path, draft: GrammarDraft) -> None:
    """Silence words such as `<s>` become empty, since silence is optional between all words."""
    words = list(_words(path.with_suffix(".voca"), draft))
    draft.language = guess_language(word for _, word, _, _ in words)
    silent = set()
    for name, word, phones, place in words:
        if not _SILENCES.issuperset(phones):
            _add_word(name, word, phones, draft)
        elif name not in silent:
            silent.add(name)
            draft.add(Production(nonterminal(name), (), place))
            draft.inlined[name] = place
    rules = list(_rules(path.with_suffix(".grammar"), draft))
    defined = {name for name, *_ in words} | {head for head, _, _ in rules}
    for head, body, place in rules:
        if missing := [name for name in body if name not in defined]:
            raise place.error(f"{missing[0]} has no rule, and no words in the .voca file")
        daughters = tuple(Daughter(nonterminal(name)) for name in body)
        draft.add(Production(nonterminal(head), daughters, place))
    draft.start = nonterminal("S")


def _add_word(name: str, word: str, phones: list[str], draft: GrammarDraft) -> None:
    key = normalise(word)
    readings = draft.entries.setdefault(key, [])
    if (reading := Reading(category(nonterminal(name)), word)) not in readings:
        readings.append(reading)
    known = draft.pronunciations.get(key, ())
    if (ours := _in_our_phones(phones, draft.language)) and ours not in known:
        draft.pronunciations[key] = (*known, ours)


def _in_our_phones(phones: list[str], language: str) -> Pronunciation | None:
    """None for a phone set that we do not know; the lexicon then pronounces the word."""
    spoken = (_OUR_PHONES[language].get(phone, phone) for phone in phones if phone not in _SILENCES)
    ours = tuple(" ".join(spoken).split())
    return ours if set(ours) <= set(PHONE_SETS[language]) else None


def _lines(path: Path, draft: GrammarDraft) -> Iterator[tuple[str, Place]]:
    # EUC-JP often passes as Shift-JIS but seldom the reverse, and a Latin accent stands alone.
    data = read_bytes(path, limit=MAX_GRAMMAR_BYTES)
    japanese = re.search(rb"[\x81-\xfe].?[\x81-\xfe].?[\x81-\xfe]|\s[\x81-\x9f]|^[\x81-\x9f]", data)
    legacy = ("euc_jp", "cp932", "cp1252") if japanese else ("euc_jp", "cp1252")
    for number, line in enumerate(draft.read(path, legacy=legacy).split("\n"), 1):
        if content := line.partition("#")[0].strip():
            yield content, Place(str(path), number)


def _words(path: Path, draft: GrammarDraft) -> Iterator[tuple[str, str, list[str], Place]]:
    name = None
    for line, place in _lines(path, draft):
        word, *phones = line.split()
        if line.startswith("%"):
            name = line[1:].strip()
        elif not name:
            raise place.error("expected % and a category's name before the first word")
        elif not phones:
            raise place.error(f"{word} has no phones")
        else:
            yield name, word, phones, place
    if name is None:
        raise InputError("has no words", path)


def _rules(path: Path, draft: GrammarDraft) -> Iterator[tuple[str, list[str], Place]]:
    for line, place in _lines(path, draft):
        head, _, body = line.partition(":")
        if len(head.split()) != 1 or not body.split():
            raise place.error("expected a rule like  S : NS_B FRUIT NS_E")
        yield head.strip(), body.split(), place
