"""The open lists of a grammar, made from a home."""

from collections.abc import Container, Iterator, Mapping
from typing import Any

from hybrid.language.text._words import normalise, spoken_words
from hybrid.services.home_assistant._home import Entity, Home
from hybrid.services.home_assistant._intents import SWITCHED

Entry = dict[str, Any]


def lists_of(
    home: Home, own: Mapping[str, Any], language: str, class_words: Container[str]
) -> dict[str, list[Entry]]:
    """The home's names, followed by the entries of the user's `own` lists."""
    zones = [z.name for z in home.entities if z.domain == "zone" and z.entity_id != "zone.home"]
    lists = {
        "name": list(_name_entries(home, class_words)),
        "area": list(_place_entries(home.areas)),
        "floor": list(_place_entries(home.floors)),
        "zone": [{"text": zone} for zone in zones],
    }
    lists = {
        name: [entry for entry in entries if spoken_words(entry["text"], language)]
        for name, entries in lists.items()
    }
    for name, entries in own.items():
        for entry in map(as_entry, entries):
            lists.setdefault(name, []).extend(_as_alias(entry, home) if name == "name" else [entry])
    return lists


def as_entry(given: Any) -> Entry:
    return {"text": given} if isinstance(given, str) else dict(given)


def _name_entries(home: Home, class_words: Container[str]) -> Iterator[Entry]:
    """Entities of one name share an entry, so that the speaker's room can choose among them."""
    namesakes: dict[str, tuple[str, dict[Entity, None]]] = {}
    for entity in home.exposed:
        for name in entity.names:
            namesakes.setdefault(normalise(name), (name, {}))[1][entity] = None
    for key, (name, entities) in namesakes.items():
        for entry in _entries(name, list(entities)):
            # The agent has to see that a device was only called "Licht".
            yield entry | {"value": name} if key in class_words else entry


def _entries(text: str, entities: list[Entity]) -> Iterator[Entry]:
    """One entry for each kind, since "open" turns a cover on but a lock off."""
    kinds: dict[str, list[Entity]] = {}
    for entity in entities:
        kinds.setdefault("" if entity.domain in SWITCHED else entity.domain, []).append(entity)
    for alike in kinds.values():
        domains = sorted({entity.domain for entity in alike})
        value = " ".join(entity.entity_id for entity in alike)
        yield {"text": text, "value": value, "domain": domains if domains[1:] else domains[0]}


def _as_alias(entry: Entry, home: Home) -> list[Entry]:
    entities = home.named(str(entry.get("value", entry["text"])))
    return [entry | found for found in _entries(entry["text"], entities)] or [entry]


def _place_entries(places: Mapping[str, list[str]]) -> Iterator[Entry]:
    for name in sorted(places):
        for text in (name, *sorted(places[name][1:])):
            yield {"text": text, "value": name}
