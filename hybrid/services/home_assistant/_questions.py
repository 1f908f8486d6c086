"""Questions. An answer is a template, rendered here if the states are known, else by the caller."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from zoneinfo import ZoneInfo

from hybrid.services.home_assistant._home import Entity, Home
from hybrid.services.home_assistant._phrases import Phrases
from hybrid.services.home_assistant._request import Declined, IntentCall, Reply, Request
from hybrid.services.home_assistant._targets import (
    by_name,
    in_place,
    of_class,
    placed,
    with_known_places,
    with_similar_blinds,
)

# The template that answers each intent.
ANSWERS = {
    "HassGetState": "state",
    "HassClimateGetTemperature": "temperature",
    "HassGetWeather": "weather",
    "HassGetCurrentTime": "time",
    "HassGetCurrentDate": "date",
}

_OPENINGS = {"window": "window", "door": "door", "garage": "garage_door", "gate": "gate"}
_SAME_STATE = {"open": "on", "closed": "off"}
_WHILE_ON = {
    "climate": ["heat", "cool", "heat_cool", "auto", "dry", "fan_only"],
    "media_player": ["playing", "paused", "idle", "buffering"],
}


def answer(request: Request, home: Home | None, phrases: Phrases, alike: Iterable[Entity]) -> Reply:
    """`alike` are entities that count as members of the class that is asked about."""
    template = ANSWERS[request.intent]
    if template in ("time", "date"):
        return _tell_time(request, home, phrases)
    request = _widened(request)
    if home is None or not home.current:
        request = _located(request)
        if home and "name" in request.slots:
            request = request.with_slots(name=by_name(request, home)[0].entity_id)
        text = phrases.for_caller(template, request)
        return Reply(text, (IntentCall(request.intent, request.slots),))
    request, entities = _subjects(request, home, list(alike))
    wanted = request.values("state")
    matched = [entity for entity in entities if not wanted or entity.state in wanted]
    query = {"matched": matched, "unmatched": [e for e in entities if e not in matched]}
    text = phrases.render(template, request, query=query)
    return Reply(text, (_harmless_call(request, entities[0]),))


def _tell_time(request: Request, home: Home | None, phrases: Phrases) -> Reply:
    template, calls = ANSWERS[request.intent], (IntentCall(request.intent, request.slots),)
    if home is None and request.caller.renders_templates:
        return Reply(phrases.for_caller(template, request), calls)
    now = datetime.now()
    with suppress(LookupError, ValueError, OSError):
        now = datetime.now(ZoneInfo(home.time_zone)) if home else now
    return Reply(phrases.render(template, request, slots={"time": now, "date": now}), calls)


def _widened(request: Request) -> Request:
    """A window may be a cover or a sensor, and a heating that is on has the state "heat"."""
    if request.intent != "HassGetState":
        return request
    states, domains = request.values("state"), request.values("domain")
    kind = request.slots.get("device_class")
    if isinstance(kind, str) and kind in _OPENINGS and domains in ([], ["cover"]):
        classes = list(dict.fromkeys([kind, _OPENINGS[kind]]))
        request = request.with_slots(domain=["cover", "binary_sensor"], device_class=classes)
        same = [(a, b) for a, b in _SAME_STATE.items() if a in states or b in states]
        return request.with_slots(state=[state for pair in same for state in pair] or None)
    if states == ["on"] and (
        more := [s for d in domains or _WHILE_ON for s in _WHILE_ON.get(d, [])]
    ):
        return request.with_slots(state=["on", *more])
    return request


def _located(request: Request) -> Request:
    if request.scope == "here":
        return placed(request)
    anywhere = request.intent == "HassGetWeather" or "person" in request.values("domain")
    if anywhere or "name" in request.slots:
        return request
    # A question does no harm, so a state is told for the house if the room is unknown.
    return request if request.intent == "HassGetState" and not request.room else placed(request)


def _subjects(request: Request, home: Home, alike: list[Entity]) -> tuple[Request, list[Entity]]:
    located = with_known_places(_located(request), home)
    if "name" in request.slots:
        return located, by_name(located, home)
    if request.intent == "HassGetWeather":
        located = located.with_slots(domain="weather")
    located = with_similar_blinds(located, home)
    if found := list(dict.fromkeys([*_reporting(located, home), *in_place(alike, located)])):
        return located, found
    # "Sind die Fenster zu" is about the house in a room without any.
    implied = located.place is not None and request.place is None and request.scope is None
    if implied and "state" in request.slots and request.ask is None:
        return _subjects(Request(request.intent, request.slots, "house"), home, alike)
    raise Declined("no_device", request=located)


def _reporting(request: Request, home: Home) -> list[Entity]:
    thermostats = of_class(home.exposed, request.with_slots(domain="climate", device_class=None))
    if request.intent == "HassClimateGetTemperature":
        sensors = request.with_slots(domain="sensor", device_class="temperature")
        chosen = home.thermometer_of(request.slots.get("area", ""))
        return chosen or thermostats or of_class(home.exposed, sensors)
    found = of_class(home.exposed, request)
    if not found and request.slots.get("device_class") == "humidity":
        return [entity for entity in thermostats if "current_humidity" in entity.attributes]
    return found


def _harmless_call(request: Request, first: Entity) -> IntentCall:
    """A call that changes nothing and cannot fail, to carry the answer."""
    if request.intent == "HassGetState":
        named = {"name": first.entity_id} if "name" in request.slots else {}
        return IntentCall(request.intent, {**request.slots, **named})
    own = {"HassClimateGetTemperature": "climate", "HassGetWeather": "weather"}[request.intent]
    intent = request.intent if first.domain == own else "HassGetState"
    return IntentCall(intent, {"name": first.entity_id})
