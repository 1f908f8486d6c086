"""What hybrid has to know about each of Home Assistant's intents."""

from typing import NamedTuple

Release = tuple[int, int]

TIMERS_SINCE: Release = (2026, 4)
SEVERAL_INTENTS_SINCE: Release = (2026, 6)

# Domains in which "on" is on. For a lock it is shut, and for a cover open.
SWITCHED = frozenset(
    {"light", "switch", "fan", "input_boolean", "media_player", "climate", "humidifier"}
)
_MOVED = frozenset({"cover", "valve"})
_TURNED = SWITCHED | _MOVED | {"lock", "scene", "script", "automation", "button", "input_button"}


class Action(NamedTuple):
    """Which entities an intent can act on."""

    domains: frozenset[str]
    feature: int = 0  # a bit of the attribute `supported_features`
    state: str | None = None
    single: bool = False  # Home Assistant wants one entity at a time
    roams: bool = False  # the device has no room of its own


def _of(domain: str, feature: int = 0, state: str | None = None, **flags: bool) -> Action:
    return Action(frozenset({domain}), feature, state, **flags)


ACTIONS = {
    "HassTurnOn": Action(_TURNED),
    "HassTurnOff": Action(_TURNED),
    "HassSetPosition": Action(_MOVED, 4),
    "HassStopMoving": Action(_MOVED, 8),
    "HassLightSet": _of("light"),
    "HassLightSetRelative": _of("light"),
    "HassClimateSetTemperature": _of("climate", 1, single=True),
    "HassClimateSetTemperatureRelative": _of("climate", 1, single=True),
    "HassFanSetSpeed": _of("fan", 1),
    "HassMediaPause": _of("media_player", 1, "playing"),
    "HassMediaUnpause": _of("media_player"),
    "HassMediaNext": _of("media_player", 32, "playing"),
    "HassMediaPrevious": _of("media_player", 16, "playing"),
    "HassMediaSearchAndPlay": _of("media_player", single=True),
    "HassMediaPlayerMute": _of("media_player", 8),
    "HassMediaPlayerUnmute": _of("media_player", 8),
    "HassSetVolume": _of("media_player", 4),
    "HassSetVolumeRelative": _of("media_player"),
    "HassVacuumStart": _of("vacuum", 8192, roams=True),
    "HassVacuumReturnToBase": _of("vacuum", 16, roams=True),
    "HassVacuumCleanArea": _of("vacuum", 16384, roams=True, single=True),
    "HassLawnMowerStartMowing": _of("lawn_mower", 1, roams=True),
    "HassLawnMowerDock": _of("lawn_mower", 4, roams=True),
}

# The first release that handles an intent, for those that 2025.4 lacks.
SINCE: dict[str, Release] = {
    "HassMediaSearchAndPlay": (2025, 6),
    "HassShoppingListCompleteItem": (2025, 8),
    "HassFanSetSpeed": (2025, 9),
    "HassSetVolumeRelative": (2025, 9),
    "HassLawnMowerStartMowing": (2025, 10),
    "HassLawnMowerDock": (2025, 10),
    "HassMediaPlayerMute": (2025, 11),
    "HassMediaPlayerUnmute": (2025, 11),
    "HassStopMoving": (2026, 1),
    "HassListRemoveItem": (2026, 3),
    "HassVacuumCleanArea": (2026, 4),
}

# The integration that has to be loaded for an intent that names no entity.
INTEGRATIONS = {
    "HassShoppingListAddItem": "shopping_list",
    "HassShoppingListCompleteItem": "shopping_list",
    "HassBroadcast": "assist_satellite",
}
