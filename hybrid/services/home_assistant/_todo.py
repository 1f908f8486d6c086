"""Items on the shopping list and on to-do lists."""

from typing import TYPE_CHECKING

from hybrid.language.text._words import normalise
from hybrid.services.home_assistant._home import Home
from hybrid.services.home_assistant._phrases import Phrases
from hybrid.services.home_assistant._request import Declined, IntentCall, Reply, Request
from hybrid.services.home_assistant._targets import by_name

if TYPE_CHECKING:
    from hybrid.services.home_assistant._connection import Connection

LIST_INTENTS = frozenset(
    {f"HassList{verb}Item" for verb in ("Add", "Complete", "Remove")}
    | {f"HassShoppingList{verb}Item" for verb in ("Add", "Complete")}
)


async def list_item(
    request: Request, home: Home, connection: "Connection", phrases: Phrases
) -> Reply:
    name = ""
    if "name" in request.slots:
        entity = by_name(request, home, ["todo"])[0]
        request, name = request.with_slots(name=entity.entity_id), entity.name
    if not request.intent.endswith("AddItem"):
        items = await connection.items(request.slots.get("name"))
        if items is not None:
            request = request.with_slots(item=_as_listed(request, items))
    return Reply(phrases.confirmation(request, name), (IntentCall(request.intent, request.slots),))


def _as_listed(request: Request, items: list[tuple[str, bool]]) -> str:
    """The item in the list's own letter case, which some releases insist on."""
    wanted = str(request.slots["item"])
    for text, done in items:
        if normalise(text) == normalise(wanted) and not (done and "Complete" in request.intent):
            return text
    raise Declined("no_item", item=wanted)
