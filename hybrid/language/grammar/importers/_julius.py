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
from hybrid.language.grammar.words._language import settle_language
from hybrid.language.grammar.words._pronunciations import add_pronunciation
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
    rules = list(_rules(path.with_suffix(".grammar"), draft))
    settle_language(draft, (word for _, word, phones, _ in words if not _is_silent(word, phones)))
    silent = set()
    for name, word, phones, place in words:
        if not _is_silent(word, phones):
            _add_word(name, word, phones, draft)
        elif name not in silent:
            silent.add(name)
            draft.add(Production(nonterminal(name), (), place))
            draft.inlined[name] = place
    defined = {name for name, *_ in words} | {head for head, _, _ in rules}
    for head, body, place in rules:
        if missing := [name for name in body if name not in defined]:
            raise place.error(f"{missing[0]} has no rule, and no words in the .voca file")
        daughters = tuple(Daughter(nonterminal(name)) for name in body)
        draft.add(Production(nonterminal(head), daughters, place))
    draft.start = nonterminal("S")


def _is_silent(word: str, phones: list[str]) -> bool:
    """VoxForge's files leave the phones to a dictionary."""
    return _SILENCES.issuperset(phones) if phones else word in ("<s>", "</s>")


def _add_word(name: str, word: str, phones: list[str], draft: GrammarDraft) -> None:
    key = normalise(word)
    readings = draft.entries.setdefault(key, [])
    if (reading := Reading(category(nonterminal(name)), word)) not in readings:
        readings.append(reading)
    add_pronunciation(draft, key, _in_our_phones(phones, draft.language))


def _in_our_phones(phones: list[str], language: str) -> Pronunciation:
    """Empty for a phone set that we do not know; the lexicon then pronounces the word."""
    spoken = (_OUR_PHONES[language].get(phone, phone) for phone in phones if phone not in _SILENCES)
    ours = tuple(" ".join(spoken).split())
    return ours if set(ours) <= set(PHONE_SETS[language]) else ()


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
