"""hassil's lists: values, ranges of numbers, wildcards, and those left to the user."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from hybrid.language.grammar._draft import Excluded, OpenList
from hybrid.language.grammar._helpers import Body, Branch
from hybrid.language.grammar._lists import list_arguments
from hybrid.language.grammar._meanings import Call, Constant, Name, Words
from hybrid.language.grammar._rules import Daughter, Place, nonterminal
from hybrid.language.grammar.importers.templates._hassil_context import (
    SPEAKERS_PLACE,
    Demands,
    key_name,
    plain_value,
)
from hybrid.language.grammar.importers.templates._intents import slots
from hybrid.language.grammar.importers.templates._templates import Template, Templates, WholeWords
from hybrid.language.grammar.importers.templates._yaml import Yaml
from hybrid.language.grammar.words._ranges import Number, NumberRules, numbers_between, scaled

# Among the readings of a sentence, Home Assistant prefers the longest device name, then the fewest
# wildcards, then the most literal text. So every word costs a little unless it is part of a name.
WORD_WEIGHT = -0.01
_SLOT_WEIGHT = -0.01
_WILDCARD_WEIGHT = -2.0
_PREFERRED = "name"

_INLINE_RANGE = re.compile(r"(-?\d{1,12})\.\.(-?\d{1,12})(?:,(\d{1,12}))?")
_IS_TEMPLATE = re.compile(r"[(){}<>\[\]|]")
_FRACTIONS = {None: "", "halves": "5", "tenths": "123456789"}
# The lists of de/home have these, and one file should serve both grammars.
_IGNORED_KEYS = ("gender", "domain")

Keys = tuple[str | Excluded, ...]


class _List(NamedTuple):
    name: str
    keys: Keys = ()
    # Defines the list with an ending after each entry, and gives that list's name.
    with_ending: Callable[[str], str] | None = None
    numbers: tuple[list[Number], float] | None = None  # and what they are multiplied by
    weight: float = _SLOT_WEIGHT


class _Value(NamedTuple):
    template: Template
    out: object
    context: dict[str, object]
    place: Place


class HassilLists:
    """Makes the nonterminal of each list when a template first uses it."""

    def __init__(self, templates: Templates, keys: Keys) -> None:
        self._templates, self._keys = templates, keys
        self._helpers = templates.helpers
        self._numbers = NumberRules(self._helpers)
        self._lists: dict[tuple[str, tuple[Yaml, ...]], _List] = {}
        self._parts: dict[tuple[object, ...], WholeWords] = {}

    def slot(
        self,
        reference: str,
        definitions: Callable[[str], list[Yaml]],
        demands: Demands,
        parse: Callable[[Yaml], Template],
    ) -> WholeWords:
        """The part for `{list}`, `{list:slot}`, or `{list:@capture}`, which fills no slot."""
        name, _, slot = (part.strip() for part in reference.partition(":"))
        name, slot = name.removeprefix("@"), slot or name
        if (key := (name, tuple(definitions(name)))) not in self._lists:
            self._lists[key] = self._read(*key, parse)
        found = self._lists[key]
        part_key = (key, slot, demands if found.keys else None)
        if part_key not in self._parts:
            self._parts[part_key] = self._part(found, slot, demands)
        return self._parts[part_key]

    def _part(self, found: _List, slot: str, demands: Demands) -> WholeWords:
        def filled(daughter: Daughter, value: object = Name("V")) -> Body:
            given = [] if slot.startswith("@") else [Constant(slot), value]
            features = []
            for key, copy in demands.copied:
                if key in found.keys:
                    features.append((f"context {key}", daughter.term[1 + found.keys.index(key)]))
                    given += [Constant(copy), Name(f"context {key}")]
            body, meaning = (daughter._replace(name="V"),), Call(slots, tuple(given))
            return (self._helpers.group([Branch(body, meaning, found.weight, tuple(features))]),)

        @cache
        def with_ending(ending: str) -> Body:
            name = found.with_ending(ending) if found.with_ending else found.name
            return filled(Daughter(nonterminal(name, *demands.arguments(found.keys))))

        if found.numbers is None:
            context = frozenset(map(key_name, found.keys))
            return WholeWords(
                with_ending(""), with_ending if found.with_ending else None, None, context
            )
        numbers, factor = found.numbers
        value = Call(scaled, (Name("V"), Constant(factor)))
        plain, counted = (self._numbers.any_of(numbers, counted=each) for each in (False, True))
        has_article = self._helpers.draft.language == "de" and 1 in numbers
        return WholeWords(
            filled(plain, value), None, filled(counted, value) if has_article else None
        )

    def _read(
        self, name: str, definitions: tuple[Yaml, ...], parse: Callable[[Yaml], Template]
    ) -> _List:
        if not definitions:
            limits = _INLINE_RANGE.fullmatch(name)
            if not limits:
                return self._open(name)
            numbers = _between([int(each) for each in limits.groups("1")], self._helpers.place)
            return _List(name, numbers=(numbers, 1))
        fields = [definition.mapping("values, range or wildcard") for definition in definitions]
        self._helpers.place = definitions[-1].place
        own = self._unique(name)
        if values := [each["values"] for each in fields if "values" in each]:
            items = (item for each in values for item in each.items("values"))
            return self._listed(own, [self._value(item, parse) for item in items])
        if "range" in fields[-1]:
            return _List(own, numbers=_read_range(fields[-1]["range"]))
        if "wildcard" not in fields[-1] or not fields[-1]["wildcard"].value():
            raise definitions[-1].place.error(f'the list "{name}" needs values, range or wildcard')
        words = self._helpers.any_words()._replace(name="W")
        self._helpers.define(nonterminal(own), [Branch((words,), Words("W"), _WILDCARD_WEIGHT)])
        self._helpers.draft.lists.append(OpenList(own, (), None, definitions[-1].place))
        return _List(own)

    def _unique(self, name: str) -> str:
        """A block's own list may have the name of another."""
        earlier = sum(each == name for each, _ in self._lists)
        return f"{name}.{earlier + 1}" if earlier else name

    def _open(self, name: str) -> _List:
        keys = () if name in SPEAKERS_PLACE else self._keys
        weight = 0.0 if name == _PREFERRED else WORD_WEIGHT
        plain = OpenList(
            self._unique(name), keys, [], self._helpers.place, "", weight, _IGNORED_KEYS
        )

        @cache
        def with_ending(ending: str) -> str:
            self._helpers.draft.lists.append(open_list := plain._replace(ending=ending))
            return open_list.name + open_list.suffix

        return _List(plain.name, keys, with_ending, weight=weight)

    def _listed(self, name: str, values: list[_Value]) -> _List:
        supplied = {key for value in values for key in value.context}
        keys = tuple(key for key in self._keys if key_name(key) in supplied)
        helpers, templates = self._helpers, self._templates
        plain = OpenList(name, keys, None, helpers.place, "", WORD_WEIGHT, _IGNORED_KEYS)

        @cache
        def with_ending(ending: str) -> str:
            helpers.draft.lists.append(open_list := plain._replace(ending=ending))
            for template, out, context, place in values:
                helpers.place = place
                try:
                    head = nonterminal(name + open_list.suffix, *list_arguments(keys, context))
                except ValueError as error:
                    raise place.error(f"this value {error}") from None
                body = templates.body(templates.sequence([template, templates.text(ending)]))
                if out is None:
                    helpers.define(head, [Branch((helpers.single(body, "W"),), Words("W"))])
                elif body:
                    helpers.define(head, [Branch(body, Constant(out))])
            return name + open_list.suffix

        return _List(name, keys, with_ending)

    def _value(self, item: Yaml, parse: Callable[[Yaml], Template]) -> _Value:
        fields = item.mapping("in and out") if item.is_mapping else {"in": item}
        if "in" not in fields:
            raise item.place.error("this value has no in")
        text = fields["in"].text("words")
        if _IS_TEMPLATE.search(text):
            template, out = parse(fields["in"]), None
        else:
            template, out = self._templates.text(" ".join(text.split())), text
            out = item.value() if item.is_text and text.lstrip("-").isdecimal() else out
        given = fields["context"].mapping("a context") if "context" in fields else {}
        context = {key: plain_value(value.value()) for key, value in given.items()}
        return _Value(
            template, fields["out"].value() if "out" in fields else out, context, item.place
        )


def _read_range(node: Yaml) -> tuple[list[Number], float]:
    fields = {key: value.value() for key, value in node.pairs("from and to")}
    try:
        limits = [int(fields["from"]), int(fields["to"]), int(fields.get("step", 1))]
        digits = _FRACTIONS[fields.get("fractions")]
        factor = float(fields.get("multiplier", 1))
    except (KeyError, TypeError, ValueError):
        cause = "a range has whole numbers for from, to and step, and as fractions halves or tenths"
        raise node.place.error(cause) from None
    wholes = _between(limits, node.place)
    return wholes + [whole + Decimal(f"0.{digit}") for whole in wholes for digit in digits], factor


def _between(limits: list[int], place: Place) -> list[Number]:
    try:
        return numbers_between(*limits)
    except ValueError as error:
        raise place.error(str(error)) from None
