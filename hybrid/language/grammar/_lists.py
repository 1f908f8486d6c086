"""Open lists: word classes, such as device names, that a grammar leaves to its user."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from difflib import get_close_matches
from typing import Any, NamedTuple

from hybrid._errors import InputError
from hybrid._files import StrPath, read_text
from hybrid.language.grammar._categories import Category, Reading, category
from hybrid.language.grammar._draft import MAX_GRAMMAR_BYTES, Excluded, GrammarDraft, OpenList
from hybrid.language.grammar._meanings import Constant
from hybrid.language.grammar._rules import Place, Production, nonterminal
from hybrid.language.grammar._terms import Term, Var, one_of
from hybrid.language.grammar.words._pronunciations import pronounce_entry
from hybrid.language.grammar.words._terminals import UNUSUAL_WEIGHT, word_daughters
from hybrid.language.text._numbers import Words
from hybrid.language.text._words import normalise, ways_to_say

# The key whose value is not given but comes from inflecting the entry.
FORM = "form"
_COMMON_KEYS = ("text", "value", "pronounce")


class Lists(NamedTuple):
    """What the user gave for the open lists, and where."""

    entries: Mapping[str, Any]
    path: str
    slips: tuple[str, ...] = ()


class _JsonObject(dict[str, Any]):
    """Remembers its pairs if a key is repeated, of which a dict keeps only the last."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        self.pairs = pairs if len(pairs) > len(self) else []

    def repeated(self) -> list[str]:
        return [key for key, count in Counter(key for key, _ in self.pairs).items() if count > 1]


def read_lists(given: StrPath | Mapping[str, Any] | None) -> Lists:
    if given is None or isinstance(given, Mapping):
        return Lists(given or {}, "lists")
    text = read_text(given, limit=MAX_GRAMMAR_BYTES)
    try:
        entries = json.loads(text, object_pairs_hook=_JsonObject)
    except json.JSONDecodeError as error:
        line = text.split("\n")[error.lineno - 1]
        raise InputError(f"not JSON: {error.msg}", given, error.lineno, error.colno, line) from None
    except (RecursionError, ValueError):
        raise InputError("the JSON nests too deeply or holds a huge number", given) from None
    if not isinstance(entries, _JsonObject):
        raise InputError('expected an object of lists, like {"area": ["Küche"]}', given)
    return Lists(entries, str(given), tuple(_mend_repetitions(entries)))


def _mend_repetitions(lists: _JsonObject) -> Iterator[str]:
    for name in lists.repeated():
        parts = [part for key, part in lists.pairs if key == name and isinstance(part, list)]
        lists[name] = [entry for part in parts for entry in part] if parts else lists[name]
        yield f'the list "{name}" is given more than once; all its entries are taken'
    for name, entries in lists.items():
        for number, entry in enumerate(entries if isinstance(entries, list) else (), 1):
            for key in entry.repeated() if isinstance(entry, _JsonObject) else ():
                yield f'entry {number} of "{name}" has "{key}" more than once; the last one counts'


def fill_lists(draft: GrammarDraft, lists: Lists) -> None:
    """Add the entries of each open list, and warn of what in `lists` has no effect."""
    for slip in lists.slips:
        draft.warn(Place(lists.path), "repeated", slip)
    declared = sorted({open_list.name for open_list in draft.lists})
    for name in lists.entries:
        if name not in declared:
            has = f"it has {', '.join(declared)}" if declared else "it has none"
            cause = f'the grammar has no open list "{name}"; {has}'
            draft.warn(Place(lists.path), "unknown list", cause)
    for open_list in draft.lists:
        if open_list.name in lists.entries:
            if open_list.defaults is None:
                symbol = open_list.symbol
                draft.productions = [each for each in draft.productions if each.head[0] != symbol]
            _ListFiller(open_list, draft, Place(lists.path)).fill(lists.entries[open_list.name])
        elif open_list.defaults is not None:
            _ListFiller(open_list, draft, open_list.place).fill(open_list.defaults)
    unfilled = {each.name for each in draft.lists if each.defaults == []} - lists.entries.keys()
    if unfilled:
        cause = f"sentences with the lists {', '.join(sorted(unfilled))} need entries from --lists"
        draft.warn(Place(draft.path), "empty list", cause, level="note")


def feature_values(given: Any) -> list[Term]:
    """What a key holds, as the atoms of a grammar. Raises ValueError."""
    values = given if isinstance(given, list) else [] if given is None else [given]
    if not all(isinstance(value, str | int | float) for value in values):
        raise ValueError("is not a text, a number or a list of them")
    return [str(value).lower() if isinstance(value, bool) else value for value in values]


def list_arguments(keys: Iterable[str | Excluded], entry: Mapping[str, Any]) -> Iterator[Term]:
    """The arguments that an entry gives its list's nonterminal. Raises ValueError."""
    for key in keys:
        name = key.key if isinstance(key, Excluded) else key
        try:
            values = feature_values(entry.get(name))
        except ValueError as error:
            raise ValueError(f'has a "{name}" that {error}') from None
        if isinstance(key, Excluded):
            values = ["no" if value in key.values else "yes" for value in values]
        yield one_of(values) if values else Var()


class _ListFiller:
    """Adds one word as a reading of that word, and several words as a rule."""

    def __init__(self, open_list: OpenList, draft: GrammarDraft, place: Place) -> None:
        self._list, self._draft, self._place = open_list, draft, place
        own = (key.key if isinstance(key, Excluded) else key for key in open_list.keys)
        self._keys = list(dict.fromkeys([*_COMMON_KEYS, *own, *open_list.ignored_keys]))
        self._unknown: dict[str, list[int]] = defaultdict(list)  # the entries with each such key
        self._seen: set[tuple[Category, Words, str]] = set()

    def fill(self, entries: Any) -> None:
        name = self._list.name
        if not isinstance(entries, list | tuple):
            raise self._place.error(f'"{name}" must be a list of entries')
        self._draft.open_lists[self._list.symbol] = self._list.place
        for number, given in enumerate(entries, 1):
            try:
                self._add(self._entry(given, number), number)
            except ValueError as error:
                raise self._place.error(f'entry {number} of "{name}" {error}') from None
        for key, numbers in self._unknown.items():
            self._warn_of_key(key, numbers)

    def _entry(self, given: Any, number: int) -> dict[str, Any]:
        entry = {"text": given} if isinstance(given, str) else given
        if not isinstance(entry, Mapping) or not isinstance(entry.get("text"), str):
            raise ValueError('must be a text, or an object with a "text"')
        mended = {}
        for key in [key for key in entry if key not in self._keys]:
            self._unknown[str(key)].append(number)
            # To pass over "Domain": "lock" would let the entry match any domain.
            mended[str(key).strip().lower()] = entry[key]
        return {**mended, **entry}

    def _warn_of_key(self, key: str, numbers: list[int]) -> None:
        others = f" and {len(numbers) - 1} more" if len(numbers) > 1 else ""
        keys = [each for each in self._keys if each != FORM]
        if (plain := key.strip().lower()) in keys:
            effect = f'it is taken for "{plain}"'
        elif close := get_close_matches(plain, keys, 1, 0.75):
            effect = f'it has no effect; is it "{close[0]}"?'
        else:
            effect = f"it has no effect; the keys are {', '.join(keys)}"
        cause = f'"{key}" in entry {numbers[0]}{others} of "{self._list.name}" is unknown: {effect}'
        self._draft.warn(self._place, "unknown key", cause)

    def _add(self, entry: dict[str, Any], number: int) -> None:
        text, draft = entry["text"], self._draft
        meaning = entry.get("value", text)
        forms = self._forms(text)
        for words, (names, weight) in forms.items():
            arguments = list_arguments(self._list.keys, {**entry, FORM: names})
            head = category(nonterminal(self._list.name + self._list.suffix, *arguments))
            if (variant := (head, words, repr(meaning))) in self._seen:
                continue
            self._seen.add(variant)
            body = word_daughters(words, text)
            weight += self._list.word_weight * len(words)
            if len(body) == 1:
                reading = Reading(head, body[0].spelling or "", meaning, weight)
                draft.entries[normalise(words[0])] = [*draft.entries.get(words[0], ()), reading]
            else:
                draft.add(Production(head.term, body, self._place, weight, Constant(meaning)))
        for key in self._list.keys:
            for value in feature_values(entry.get(key)) if isinstance(key, str) else ():
                uses = draft.list_values.setdefault((self._list.symbol, str(key)), {})
                uses.setdefault(value, (number, self._place))
        if "pronounce" in entry and "pronounce" not in self._list.keys:
            self._pronounce(entry, number, {word for words in forms for word in words})

    def _pronounce(self, entry: dict[str, Any], number: int, forms: set[str]) -> None:
        try:
            pronounce_entry(self._draft, entry["text"], entry["pronounce"], forms)
        except ValueError as error:
            cause = f'"pronounce" in entry {number} of "{self._list.name}" has no effect: {error}'
            self._draft.warn(self._place, "pronunciation", cause)

    def _forms(self, text: str) -> dict[Words, tuple[list[str], float]]:
        """Each way to say an entry, with the names of its forms and its weight."""
        language = self._draft.language
        if not (ways := ways_to_say(text, language))[0]:
            raise ValueError(f"has no word to say: {text!r}")
        forms: dict[Words, tuple[list[str], float]] = {}
        for rank, way in enumerate(ways):
            inflected = [("base", (*way[:-1], way[-1] + self._list.ending))]
            if FORM in self._list.keys:
                from hybrid.language.lexicon._names import name_forms

                inflected = name_forms(" ".join(way), language)
            self._draft.listed_words.update(way)
            for form, words in inflected:
                self._draft.listed_forms.update(words)
                forms.setdefault(words, ([], UNUSUAL_WEIGHT * bool(rank)))[0].append(form)
        return forms
