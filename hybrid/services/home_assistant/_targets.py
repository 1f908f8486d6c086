"""Which devices a request means. In doubt it means none."""

from collections.abc import Collection, Iterable

from hybrid.services.home_assistant._home import Entity, Home
from hybrid.services.home_assistant._intents import ACTIONS, SWITCHED, Action
from hybrid.services.home_assistant._request import Declined, Request

_ENTRANCES = frozenset({"door", "gate", "garage"})
# Speakers do not tell these apart as Home Assistant does.
_BLINDS = ["blind", "shade", "shutter"]


def placed(request: Request) -> Request:
    """The request with the speaker's room in it, if it says neither a place nor the house."""
    if request.place is not None or request.scope == "house":
        return request
    if request.room is None:
        raise Declined("no_room")
    return request.with_slots(area=request.room)


def aimed(request: Request) -> Request:
    """A command with its place, as far as that can be settled without knowing the home."""
    action = ACTIONS[request.intent]
    if "name" not in request.slots:
        is_entrance = _ENTRANCES.intersection(request.values("device_class"))
        if is_entrance or "lock" in request.values("domain"):
            _check_entrance(request)
        if len(action.domains) == 1 and not request.values("domain"):
            # Some releases would call the service on everything in the room.
            request = request.with_slots(domain=min(action.domains))
    located_by_itself = "name" in request.slots or action.roams
    if request.scope == "here" or request.intent == "HassVacuumCleanArea":
        return placed(request)
    return request if located_by_itself else placed(request)


def _check_entrance(request: Request) -> None:
    if not ("area" in request.slots or request.scope == "here" or _locks_up(request)):
        raise Declined("which_entrance")


def _locks_up(request: Request) -> bool:
    """To lock many doors is harmless, as long as the speaker says so."""
    widely = request.scope == "house" or "floor" in request.slots
    return widely and request.intent == "HassTurnOn" and request.values("domain") == ["lock"]


def with_known_places(request: Request, home: Home) -> Request:
    for slot, find in (("area", home.area_named), ("floor", home.floor_named)):
        if slot in request.slots:
            if (name := find(str(request.slots[slot]))) is None:
                raise Declined("unknown_place", place=request.slots[slot])
            request = request.with_slots(**{slot: name})
    return request


def in_place(entities: Iterable[Entity], request: Request) -> list[Entity]:
    area, floor = request.slots.get("area"), request.slots.get("floor")
    return [each for each in entities if area in (None, each.area) and floor in (None, each.floor)]


def of_class(entities: Iterable[Entity], request: Request) -> list[Entity]:
    """Those in the request's place that have its domain and device class."""
    domains, classes = request.values("domain"), request.values("device_class")
    return [
        entity
        for entity in in_place(entities, request)
        if (not domains or entity.domain in domains)
        and (not classes or entity.device_class in classes)
    ]


def with_similar_blinds(request: Request, home: Home) -> Request:
    """Any kind of blind, if the place has none of the kind that was said."""
    if request.slots.get("device_class") in _BLINDS and not of_class(home.exposed, request):
        return request.with_slots(device_class=_BLINDS)
    return request


def by_name(request: Request, home: Home, domains: Collection[str] = ()) -> list[Entity]:
    """The entity that is named. Of several, the one in the speaker's room, or all in the house."""
    named = home.named(str(request.slots["name"]))
    if not named:
        raise Declined("unknown_device")
    fitting = [entity for entity in named if not domains or entity.domain in domains]
    if not fitting:
        raise Declined("unable", entities=named)
    if not (there := in_place(fitting, request)):
        raise Declined("elsewhere", entities=fitting[:1], place=request.place)
    return only_one(there, request)


def only_one(entities: list[Entity], request: Request) -> list[Entity]:
    if len(entities) == 1 or request.scope == "house":
        return entities
    near = [each for each in entities if request.room is not None and each.area == request.room]
    if len(near) != 1 or "floor" in request.slots:
        raise Declined("which_device")
    return near


def targets(request: Request, home: Home, namesakes: Iterable[Entity] = ()) -> list[Entity]:
    """What an aimed command acts on. `namesakes` count as members of its class."""
    action = ACTIONS[request.intent]
    if request.intent == "HassVacuumCleanArea":
        # The area is what is to be cleaned, not where the vacuum cleaner stands.
        request = request.with_slots(area=None)
    if "name" in request.slots:
        found = by_name(request, home, action.domains)
        wanted = request.values("device_class")
        if wanted and any(entity.device_class not in wanted for entity in found):
            raise Declined("unable", entities=found)
    else:
        members = [*of_class(home.exposed, request), *in_place(namesakes, request)]
        found = [each for each in dict.fromkeys(members) if each.domain in action.domains]
        if not found:
            raise Declined("no_device", request=request)
        found = only_one(found, request) if action.roams else found
    _check_entrances(request, found)
    return _able(found, request, home.current)


def _check_entrances(request: Request, found: list[Entity]) -> None:
    entrances = [e for e in found if e.domain == "lock" or e.device_class in _ENTRANCES]
    locks_up = request.intent == "HassTurnOn" and all(e.domain == "lock" for e in found)
    asked_for = "name" in request.slots or "device_class" in request.slots
    asked_for |= "lock" in request.values("domain")
    if entrances and not locks_up and (len(found) > 1 or not asked_for):
        raise Declined("which_device")


def can(entity: Entity, action: Action) -> bool:
    features = entity.attributes.get("supported_features", action.feature)
    return features & action.feature == action.feature


def _able(found: list[Entity], request: Request, current: bool) -> list[Entity]:
    action = ACTIONS[request.intent]
    if not (able := [entity for entity in found if can(entity, action)]):
        raise Declined("unable", entities=found)
    if not current:
        return able
    if not (reachable := [entity for entity in able if entity.state != "unavailable"]):
        raise Declined("unavailable", entities=able)
    if not (ready := [entity for entity in reachable if action.state in (None, entity.state)]):
        raise Declined("not_playing", request=request)
    # Of several players, the one in use is meant.
    busy = {"HassMediaUnpause": "paused", "HassSetVolumeRelative": "playing"}.get(request.intent)
    in_use = [entity for entity in ready if entity.state == busy]
    return in_use or ready


def namesakes_of_class(name: str, home: Home, domain: str) -> list[Entity]:
    """Entities that are just called "Licht" or the like, and can stand for that class."""
    named = home.named(name)
    return [e for e in named if e.domain == domain or {e.domain, domain} <= SWITCHED]
