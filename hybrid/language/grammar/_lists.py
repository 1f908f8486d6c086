"""Open lists: word classes, such as device names, that a grammar leaves to its user."""

import json
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from hybrid._errors import InputError
from hybrid._files import StrPath, read_text
from hybrid.language.grammar._categories import Reading, category
from hybrid.language.grammar._draft import MAX_GRAMMAR_BYTES, GrammarDraft
from hybrid.language.grammar._meanings import Constant
from hybrid.language.grammar._rules import Daughter, Place, Production, nonterminal
from hybrid.language.grammar._terms import Term, Var, one_of
from hybrid.language.text._words import normalise, spoken_words

# The key whose value is not given but comes from inflecting the entry.
_FORM = "form"


class Lists(NamedTuple):
    """What the user gave for the open lists, and where."""

    entries: Mapping[str, Any]
    path: str


class OpenList(NamedTuple):
    """A `:- list(name(key, ...), defaults)` directive."""

    name: str
    keys: tuple[str, ...]
    defaults: list[Any]
    place: Place


def read_lists(given: StrPath | Mapping[str, Any] | None) -> Lists:
    if given is None or isinstance(given, Mapping):
        return Lists(given or {}, "lists")
    text = read_text(given, limit=MAX_GRAMMAR_BYTES)
    try:
        entries = json.loads(text)
    except json.JSONDecodeError as error:
        line = text.split("\n")[error.lineno - 1]
        raise InputError(f"not JSON: {error.msg}", given, error.lineno, error.colno, line) from None
    except (RecursionError, ValueError):
        raise InputError("the JSON nests too deeply or holds a huge number", given) from None
    if not isinstance(entries, dict):
        raise InputError('expected an object of lists, like {"area": ["Küche"]}', given)
    return Lists(entries, str(given))


def fill_list(open_list: OpenList, lists: Lists, draft: GrammarDraft) -> None:
    """Add the entries: one word as a reading of that word, several words as a rule."""
    name = open_list.name
    place = Place(lists.path) if name in lists.entries else open_list.place
    entries = lists.entries.get(name, open_list.defaults)
    if not isinstance(entries, list | tuple):
        raise place.error(f'"{name}" must be a list of entries')
    draft.open_lists[f"{name}/{len(open_list.keys)}"] = open_list.place
    seen = set()
    for number, given in enumerate(entries, 1):
        entry = {"text": given} if isinstance(given, str) else given
        try:
            variants = list(_variants(entry, open_list, draft.language))
        except ValueError as error:
            raise place.error(f'entry {number} of "{name}" {error}') from None
        meaning = entry.get("value", entry["text"])
        for head, words in variants:
            if (key := (head, words, repr(meaning))) in seen:
                continue
            seen.add(key)
            if len(words) == 1:
                reading = Reading(head, words[0], meaning)
                draft.entries.setdefault(normalise(words[0]), []).append(reading)
            else:
                body = tuple(map(Daughter.word, words))
                draft.add(Production(head.term, body, place, meaning=Constant(meaning)))


def _variants(
    entry: Any, open_list: OpenList, language: str
) -> Iterator[tuple[Any, tuple[str, ...]]]:
    """The category and the display words of each way to say an entry."""
    if not isinstance(entry, Mapping) or not isinstance(text := entry.get("text"), str):
        raise ValueError('must be a text, or an object with a "text"')
    if not (words := spoken_words(text, language)):
        raise ValueError(f"has no word to say: {text!r}")
    forms: dict[tuple[str, ...], list[str]] = {tuple(words): []}
    if _FORM in open_list.keys:
        from hybrid.language.lexicon._names import name_forms

        forms = {}
        for form, inflected in name_forms(text, language):
            forms.setdefault(tuple(inflected), []).append(form)
    for spoken, names in forms.items():
        values = {**entry, _FORM: names}
        head = nonterminal(open_list.name, *(_feature(values, key) for key in open_list.keys))
        yield category(head), tuple(written_form(word, text) for word in spoken)


def _feature(entry: Mapping[str, Any], key: str) -> Term:
    given = entry.get(key)
    if given is None or given == []:
        return Var()
    values = given if isinstance(given, list) else [given]
    if not all(isinstance(value, str | int | float) for value in values):
        raise ValueError(f'has a "{key}" that is not a text, a number or a list of them')
    return one_of(str(value).lower() if isinstance(value, bool) else value for value in values)


def written_form(word: str, text: str) -> str:
    """`word` in the letter case that it, or the word it is a form of, has in `text`."""
    for written in text.replace("-", " ").split():
        if normalise(written) == word:
            return written
        if written[0].isupper() and word.startswith(normalise(written)[:4]):
            return word[0].upper() + word[1:]
    return word
