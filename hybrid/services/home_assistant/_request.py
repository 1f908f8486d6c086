"""What is asked of the agent, by whom, and what it answers."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

Slots = Mapping[str, Any]


@dataclass(frozen=True)
class Caller:
    """What an event tells about its sender. Each release of Home Assistant tells a little more."""

    is_home_assistant: bool = False  # 2025.4 does not even tell this
    satellite: str | None = None  # from 2026.4
    device: str | None = None  # from 2026.6
    names_language: bool = False  # from 2026.4

    @classmethod
    def of(cls, event_data: Mapping[str, Any]) -> "Caller":
        context = event_data.get("context")
        members = context.items() if isinstance(context, dict) else ()
        given = {key: value for key, value in members if isinstance(value, str)}
        ids = given.get("satellite_id"), given.get("device_id")
        return cls("conversation_id" in given, *ids, bool(event_data.get("language")))

    @property
    def renders_templates(self) -> bool:
        """Templates came with the device's id. Of a typed request only the language tells."""
        typed = self.names_language and not self.satellite
        return self.is_home_assistant and bool(self.device or typed)


@dataclass(frozen=True)
class Request:
    intent: str
    slots: Slots
    scope: str | None = None  # "house" or "here"
    ask: str | None = None  # "any", "all", "which" or "count"
    room: str | None = None  # the speaker's
    caller: Caller = Caller()

    @property
    def place(self) -> Any:
        return self.slots.get("area", self.slots.get("floor"))

    def values(self, slot: str) -> list[Any]:
        """A slot as a list, since Home Assistant takes either one value or several."""
        value = self.slots.get(slot, [])
        return value if isinstance(value, list) else [value]

    def with_slots(self, **changes: Any) -> "Request":
        """A slot that is given as None is dropped."""
        slots = {**self.slots, **changes}
        return replace(self, slots={k: v for k, v in slots.items() if v is not None})


class IntentCall(NamedTuple):
    intent: str
    slots: Slots


class Reply(NamedTuple):
    """The words for the speaker, and what Home Assistant is to do. No calls make a refusal."""

    text: str
    calls: tuple[IntentCall, ...] = ()


class Declined(Exception):
    """A request that is not carried out. `reason` is a key of the phrases' table `refusals`."""

    def __init__(self, reason: str, **fields: Any) -> None:
        super().__init__(reason)
        self.reason, self.fields = reason, fields
