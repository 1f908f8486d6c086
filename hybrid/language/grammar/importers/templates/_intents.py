"""What a template's sentence means: `{"intent": ..., "slots": {...}}`.

Each slot means an object with its one key, and a rule without a meaning merges those of its parts.
"""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from hybrid._errors import InputError
from hybrid.language.grammar._helpers import Body, Branch, Helpers
from hybrid.language.grammar._meanings import Call, Constant, Json, Name
from hybrid.language.grammar._rules import Daughter, Place, nonterminal

# The key under which Rhasspy's words and substitutions collect, until a tag makes them a slot.
SAID = " said"
CONVERTERS = ("int", "float", "bool", "lower", "upper")

_START = "<sentence>"
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]{1,14})?")
# Of two intents that a sentence fits equally well, hassil takes the first by name.
_LATER_NAME_WEIGHT = -1e-4


class IntentSentence(NamedTuple):
    intent: str
    body: Body
    place: Place
    fixed: tuple[tuple[str, Json], ...] = ()  # slots that hold unless the words give them
    is_global: bool = False  # whether, with no place named, it is about the whole home


def add_sentences(helpers: Helpers, sentences: Iterable[IntentSentence]) -> None:
    """Give each intent a nonterminal, and let the start symbol be any of them."""
    draft = helpers.draft
    taken = {production.head[0] for production in draft.productions}
    taken.update(open_list.symbol for open_list in draft.lists)
    heads = {}
    for intent, body, place, fixed, is_global in sentences:
        if intent not in heads:
            is_free = nonterminal(intent)[0] not in taken and intent.replace("_", "").isalnum()
            heads[intent] = nonterminal(intent if is_free else f"intent {intent}")
        helpers.place = place
        given = (Constant(intent), Constant(dict(fixed)), Constant(is_global), Name("S"))
        helpers.define(heads[intent], [Branch((helpers.single(body, "S"),), Call(_intent, given))])
    if not heads:
        raise InputError("has no intent with a sentence", draft.path)
    draft.start = nonterminal(_START)
    for rank, intent in enumerate(sorted(heads)):
        weight = _LATER_NAME_WEIGHT * min(rank, 99)
        helpers.define(draft.start, [Branch((Daughter(heads[intent]),), weight=weight)])


def _intent(name: str, fixed: dict[str, Json], is_global: bool, found: Json) -> Json:
    slots = fixed | _slots_of(found)
    meaning = {"intent": name, "slots": slots}
    if is_global and "domain" in slots and not slots.keys() & {"name", "area", "floor"}:
        return meaning | {"scope": "house"}
    return meaning


def _slots_of(found: Json) -> dict[str, Json]:
    return {k: v for k, v in found.items() if k != SAID} if isinstance(found, dict) else {}


def slots(*names_and_values: Json) -> Json:
    pairs = zip(names_and_values[::2], names_and_values[1::2], strict=True)
    return {name: value for name, value in pairs if value is not None}


def said(value: Json) -> Json:
    return {SAID: [value]}


def rewritten(
    found: Json, slot: str | None, replacement: str | None, converters: list[str]
) -> Json:
    """What a part of a Rhasspy template means with its substitution, converters and tag."""
    pieces = found.get(SAID, []) if isinstance(found, dict) else []
    if replacement is not None:
        pieces = [replacement] if replacement else []
    value = _as_number(pieces[0]) if len(pieces) == 1 else " ".join(map(str, pieces))
    for converter in converters:
        value = _converted(value, converter)
    if not pieces:
        return _slots_of(found)
    return _slots_of(found) | ({slot: value} if slot else {}) | said(value)


def _as_number(value: Json) -> Json:
    if isinstance(value, str) and (number := _PLAIN_NUMBER.fullmatch(value)):
        return float(value) if number[2] else int(value)
    return value


def _converted(value: Json, converter: str) -> Json:
    if converter == "bool":
        return str(value).lower() not in ("0", "false")
    if converter in ("lower", "upper"):
        return getattr(value, converter)() if isinstance(value, str) else value
    with suppress(ValueError, OverflowError):
        if abs(number := float(value)) < 1e100:
            return int(number) if converter == "int" else number
    return value
