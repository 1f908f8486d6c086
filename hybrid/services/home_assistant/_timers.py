"""Timers. They are looked up first, since Home Assistant's own complaints are in English."""

from typing import TYPE_CHECKING

from hybrid.services.home_assistant._home import Home, Record
from hybrid.services.home_assistant._intents import SEVERAL_INTENTS_SINCE, TIMERS_SINCE
from hybrid.services.home_assistant._phrases import Phrases
from hybrid.services.home_assistant._request import Declined, IntentCall, Reply, Request
from hybrid.services.home_assistant._targets import placed, with_known_places

if TYPE_CHECKING:
    from hybrid.services.home_assistant._connection import Connection

TIMER_INTENTS = frozenset(
    {f"Hass{verb}Timer" for verb in "Start Cancel Pause Unpause Increase Decrease".split()}
    | {"HassCancelAllTimers", "HassTimerStatus"}
)

_FILTERS = ("name", "area", "start_hours", "start_minutes", "start_seconds")
_MUST_BE_ACTIVE = {"HassPauseTimer": True, "HassUnpauseTimer": False}


async def timer(
    request: Request, home: Home | None, connection: "Connection | None", phrases: Phrases
) -> Reply:
    if "floor" in request.slots and "area" not in request.slots:
        # Home Assistant would pass over the floor, and take the timers of the whole house.
        raise Declined("timers_by_room")
    if request.intent == "HassCancelAllTimers":
        request = placed(request)
    timers = None
    if home and connection:
        request = with_known_places(request, home)
        if request.intent == "HassStartTimer":
            _check_start(request, home)
        else:
            filters = {slot: request.slots[slot] for slot in _FILTERS if slot in request.slots}
            timers = await connection.timers(filters)
    calls = (IntentCall(request.intent, request.slots),)
    if request.intent == "HassTimerStatus":
        if timers is None:
            return Reply(phrases.for_caller("timers", request), calls)
        return Reply(phrases.render("timers", request, slots={"timers": timers}), calls)
    if timers is not None:
        _check_choice(request, timers)
    return Reply(phrases.confirmation(request), calls)


def _check_start(request: Request, home: Home) -> None:
    caller = request.caller
    if home.release < TIMERS_SINCE:
        raise Declined("too_old", release="{}.{}".format(*TIMERS_SINCE))
    # The device's id has been sent since the release that also takes several intents.
    if caller.is_home_assistant and home.release >= SEVERAL_INTENTS_SINCE and not caller.device:
        raise Declined("no_timer_device")


def _check_choice(request: Request, timers: list[Record]) -> None:
    active = _MUST_BE_ACTIVE.get(request.intent)
    fitting = [each for each in timers if active in (None, each["is_active"])]
    if not fitting:
        raise Declined("no_timer")
    own = [each for each in fitting if each["device_id"] == request.caller.device]
    if request.intent != "HassCancelAllTimers" and len(fitting) > 1 and len(own) != 1:
        raise Declined("which_timer")
