"""A home at one moment: its entities with their states and rooms."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from hybrid.language.text._words import normalise
from hybrid.services.home_assistant._intents import Release

Record = Mapping[str, Any]


class Registries(NamedTuple):
    """The answers of the websocket API. Each table is keyed on its records' ids."""

    config: Record
    exposed: frozenset[str]
    entities: Mapping[str, Record]
    devices: Mapping[str, Record]
    areas: Mapping[str, Record]
    floors: Mapping[str, Record]


@dataclass(frozen=True, eq=False)
class Entity:
    """The attributes have the names that a state has in Home Assistant's templates."""

    entity_id: str
    state: str
    attributes: Record
    names: tuple[str, ...]
    area: str | None
    floor: str | None
    exposed: bool

    @property
    def name(self) -> str:
        return self.names[0]

    @property
    def domain(self) -> str:
        return self.entity_id.partition(".")[0]

    @property
    def device_class(self) -> str | None:
        return self.attributes.get("device_class")

    def is_called(self, name: str) -> bool:
        return any(normalise(own) == normalise(name) for own in self.names)


class Home:
    """`current` is false while Home Assistant is away, when the states may have changed."""

    def __init__(self, registries: Registries, states: Mapping[str, Record], current: bool) -> None:
        self._registries = registries
        self.current = current
        self.entities = [self._entity(states[entity_id]) for entity_id in sorted(states)]
        self.exposed = [entity for entity in self.entities if entity.exposed]
        self.areas = {area["name"]: _names(area) for area in registries.areas.values()}
        self.floors = {floor["name"]: _names(floor) for floor in registries.floors.values()}
        self.time_zone: str = registries.config.get("time_zone", "")

    @property
    def release(self) -> Release:
        year, month, *_ = [*re.findall(r"\d+", self._registries.config.get("version", "")), 0, 0]
        return int(year), int(month)

    def has_integration(self, name: str) -> bool:
        return name in self._registries.config.get("components", [name])

    def named(self, value: str) -> list[Entity]:
        """The exposed entities behind a `name` slot, which holds entity ids or a name."""
        ids = value.split()
        return [each for each in self.exposed if each.entity_id in ids or each.is_called(value)]

    def area_named(self, name: str) -> str | None:
        return _place_named(self._registries.areas, name)

    def floor_named(self, name: str) -> str | None:
        return _place_named(self._registries.floors, name)

    def room_of(self, satellite: str | None, device: str | None) -> str | None:
        area = self._area_of_entity(satellite) or self._area_of_device(device)
        return area["name"] if area else None

    def thermometer_of(self, area: str) -> list[Entity]:
        """The sensor that the user has chosen for an area's temperature, if any."""
        areas = self._registries.areas.values()
        chosen = {each.get("temperature_entity_id") for each in areas if each["name"] == area}
        return [entity for entity in self.exposed if entity.entity_id in chosen]

    def _entity(self, state: Record) -> Entity:
        entity_id, attributes = state["entity_id"], state["attributes"]
        entry = self._registries.entities.get(entity_id, {})
        name = attributes.get("friendly_name") or entity_id.partition(".")[2].replace("_", " ")
        names = tuple(dict.fromkeys([str(name), *_names(entry)]))
        area = self._area_of_entity(entity_id)
        floor = self._registries.floors.get(area.get("floor_id", ""), {})
        exposed = entity_id in self._registries.exposed
        places = area.get("name"), floor.get("name")
        return Entity(entity_id, state["state"], attributes, names, *places, exposed)

    def _area_of_entity(self, entity_id: str | None) -> Record:
        entry = self._registries.entities.get(entity_id or "", {})
        own = self._registries.areas.get(entry.get("area_id", ""))
        return own or self._area_of_device(entry.get("device_id"))

    def _area_of_device(self, device_id: str | None) -> Record:
        device = self._registries.devices.get(device_id or "", {})
        parent = self._registries.devices.get(device.get("parent_device_id", ""), {})
        return self._registries.areas.get(device.get("area_id") or parent.get("area_id", ""), {})


def _names(record: Record) -> list[str]:
    # Among an entity's aliases, null stands for its computed name.
    return [name for name in (record.get("name"), *record.get("aliases", ())) if name]


def _place_named(places: Mapping[str, Record], name: str) -> str | None:
    """A place's own name goes before another's alias."""
    wanted = normalise(name)
    by_name = [each for each in places.values() if normalise(each["name"]) == wanted]
    by_alias = [each for each in places.values() if wanted in map(normalise, _names(each))]
    found = by_name or by_alias or ([places[name]] if name in places else [])
    return found[0]["name"] if len(found) == 1 else None
