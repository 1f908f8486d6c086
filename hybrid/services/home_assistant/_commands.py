"""Commands to devices, as calls that reach the meant entities and no others."""

from collections.abc import Iterable

from hybrid.services.home_assistant._home import Entity, Home
from hybrid.services.home_assistant._intents import ACTIONS, SEVERAL_INTENTS_SINCE
from hybrid.services.home_assistant._phrases import Phrases
from hybrid.services.home_assistant._request import Declined, IntentCall, Reply, Request
from hybrid.services.home_assistant._steps import STEPS, limits, stepped
from hybrid.services.home_assistant._targets import (
    aimed,
    can,
    of_class,
    targets,
    with_known_places,
    with_similar_blinds,
)

_TARGET_SLOTS = ("name", "area", "floor", "domain", "device_class")


def blind_command(request: Request, name: str, domain: str | None, phrases: Phrases) -> Reply:
    """Without the home, Home Assistant has to find the devices. `name` is the one to say."""
    if request.intent in STEPS and request.intent != "HassSetVolumeRelative":
        raise Declined("no_states")
    request = aimed(request)
    text = phrases.confirmation(request, name, domain)
    return Reply(text, (IntentCall(request.intent, request.slots),))


def command(request: Request, home: Home, phrases: Phrases, namesakes: Iterable[Entity]) -> Reply:
    request = with_similar_blinds(with_known_places(aimed(request), home), home)
    entities = targets(request, home, namesakes)
    calls = _calls(request, entities, home)
    entities, distinct = list(calls), [*calls.values()]
    alike = all(call == distinct[0] for call in distinct)
    done = request
    if alike and distinct[0].intent != request.intent:
        # The reply names the value that a step has led to.
        done = Request(distinct[0].intent, {**request.slots, **distinct[0].slots}, request.scope)
    name = entities[0].name if "name" in request.slots else ""
    text = phrases.confirmation(done, name, entities[0].domain)
    if alike and _reaches_only(request, entities, home):
        target = {slot: request.slots[slot] for slot in _TARGET_SLOTS if slot in request.slots}
        return Reply(text, (IntentCall(distinct[0].intent, {**target, **distinct[0].slots}),))
    if len(entities) > 1 and home.release < SEVERAL_INTENTS_SINCE:
        raise Declined("one_at_a_time")
    singly = (IntentCall(c.intent, {"name": e.entity_id, **c.slots}) for e, c in calls.items())
    return Reply(text, tuple(singly))


def _calls(request: Request, entities: list[Entity], home: Home) -> dict[Entity, IntentCall]:
    """For each entity, the intent and those of its slots that do not say the target."""
    if request.intent == "HassSetVolumeRelative":
        # An infrared remote has steps but knows no level.
        has_steps = not (home.current and all("volume_level" in e.attributes for e in entities))
    else:
        has_steps = request.intent not in STEPS
    if not has_steps:
        if not home.current:
            raise Declined("no_states")
        return stepped(request, entities)
    slots = {slot: value for slot, value in request.slots.items() if slot not in _TARGET_SLOTS}
    if request.intent == "HassVacuumCleanArea":
        slots["area"] = request.slots.get("area")
    if request.intent == "HassClimateSetTemperature":
        for least, most in map(limits, entities):
            if not least <= slots["temperature"] <= most:
                raise Declined("out_of_range", least=least, most=most)
    return dict.fromkeys(entities, IntentCall(request.intent, slots))


def _reaches_only(request: Request, entities: list[Entity], home: Home) -> bool:
    """Whether place and class pick out just these. Most releases do not mind what is exposed."""
    action = ACTIONS[request.intent]
    if "name" in request.slots or action.roams or (action.single and len(entities) > 1):
        return False
    reached = {
        entity
        for entity in of_class(home.entities, request)
        if entity.state != "unavailable" and action.state in (None, entity.state)
        # Home Assistant itself passes over the players that lack the feature.
        if entity.domain != "media_player" or can(entity, action)
    }
    several = action.single and len(of_class(home.entities, request)) > 1
    return reached == set(entities) and not several
