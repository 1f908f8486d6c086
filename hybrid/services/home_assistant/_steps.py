"""Turns "brighter" or "two degrees warmer" into a value. Home Assistant has no such intents."""

from typing import Any, NamedTuple

from hybrid.services.home_assistant._home import Entity
from hybrid.services.home_assistant._request import Declined, IntentCall, Request


class Quantity(NamedTuple):
    step_slot: str
    usual_step: float
    intent: str
    slot: str


STEPS = {
    "HassLightSetRelative": Quantity("brightness_step", 20, "HassLightSet", "brightness"),
    "HassSetVolumeRelative": Quantity("volume_step", 10, "HassSetVolume", "volume_level"),
    "HassClimateSetTemperatureRelative": Quantity(
        "temperature_step", 1, "HassClimateSetTemperature", "temperature"
    ),
}


def stepped(request: Request, entities: list[Entity]) -> dict[Entity, IntentCall]:
    """A call for each entity that has a value to start from, and room to move."""
    quantity = STEPS[request.intent]
    given: Any = request.slots[quantity.step_slot]
    step = {"up": quantity.usual_step, "down": -quantity.usual_step}.get(given, given)
    values = {each: value for each in entities if (value := _value(each)) is not None}
    if not values:
        all_off = all(entity.state == "off" for entity in entities)
        raise Declined("is_off" if all_off else "unable", entities=entities)
    calls = {}
    for entity, value in values.items():
        least, most = limits(entity)
        goal = round(min(max(value + step, least), most), 1)
        if (goal - value) * step > 0:
            calls[entity] = IntentCall(quantity.intent, {quantity.slot: goal})
    if not calls:
        raise Declined("at_limit")
    return calls


def _value(entity: Entity) -> float | None:
    if entity.domain == "climate":
        return entity.attributes.get("temperature")
    attribute, full = ("brightness", 255) if entity.domain == "light" else ("volume_level", 1)
    value = entity.attributes.get(attribute)
    return None if value is None or entity.state == "off" else round(100 * value / full)


def limits(entity: Entity) -> tuple[float, float]:
    if entity.domain == "climate":
        return entity.attributes.get("min_temp", -273), entity.attributes.get("max_temp", 1000)
    # A step never switches a lamp off.
    return int(entity.domain == "light"), 100
