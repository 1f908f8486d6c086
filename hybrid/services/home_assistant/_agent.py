"""The conversation agent: a result in, the calls and the spoken reply out."""

import asyncio
import logging
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from hybrid._errors import HybridError
from hybrid._result import Result
from hybrid.language.grammar._lists import read_lists
from hybrid.language.grammar._meanings import Refusal
from hybrid.language.text._words import normalise
from hybrid.pipeline._pipeline import Pipeline
from hybrid.services.home_assistant._commands import blind_command, command
from hybrid.services.home_assistant._home import Entity, Home
from hybrid.services.home_assistant._intents import ACTIONS, INTEGRATIONS, SINCE
from hybrid.services.home_assistant._lists import as_entry, lists_of
from hybrid.services.home_assistant._phrases import Phrases
from hybrid.services.home_assistant._questions import ANSWERS, answer
from hybrid.services.home_assistant._request import (
    Caller,
    Declined,
    IntentCall,
    Reply,
    Request,
    Slots,
)
from hybrid.services.home_assistant._targets import namesakes_of_class, of_class
from hybrid.services.home_assistant._timers import TIMER_INTENTS, timer
from hybrid.services.home_assistant._todo import LIST_INTENTS, list_item
from hybrid.services.home_assistant._transcripts import standard_sentences

if TYPE_CHECKING:
    from hybrid.services.home_assistant._connection import Connection

_log = logging.getLogger("hybrid")


class Agent:
    """`area` is the room of speakers whose own is unknown. `verbatim` keeps their words."""

    def __init__(
        self,
        pipeline: Pipeline,
        connection: "Connection | None" = None,
        *,
        area: str | None = None,
        verbatim: bool = False,
    ) -> None:
        self._pipeline, self._connection = pipeline, connection
        self._area, self._verbatim = area, verbatim
        self._phrases = Phrases(pipeline.language)
        self._adopted: Home | None = None
        self._unheard = self._phrases.table("words")["unheard"]
        self._own_lists = self._lists = self._declared(read_lists(pipeline.settings.lists).entries)

    async def adopt(self, home: Home) -> None:
        """Give the grammar the home's names, if they have changed."""
        self._adopted = home
        language, class_words = self._pipeline.language, self._phrases.class_words
        lists = self._declared(lists_of(home, self._own_lists, language, class_words))
        if lists == self._lists:
            return
        if self._area and not home.area_named(self._area):
            _log.warning('--area: Home Assistant has no area "%s"', self._area)
        try:
            await asyncio.to_thread(self._pipeline.set_lists, lists)
        except HybridError as error:
            _log.warning("Home Assistant's names were not taken over: %s", error)
        self._lists = lists

    def transcript(self, result: Result) -> str:
        """The text for a recording. A client acts on any text, so doubtful words are not given."""
        if isinstance(result.reason, Refusal):
            return result.text
        if result.status != "understood":
            # An empty transcript ends Home Assistant's pipeline in silence.
            return self._unheard if self._connection and result.text else ""
        if self._verbatim or not (request := _request(result.meaning)):
            return result.text
        request = self._as_class(self._without_known_class(request))
        name = self._spoken_name(request) if request.intent not in TIMER_INTENTS else ""
        sentences = standard_sentences(request, name, result.text, self._phrases)
        return next((each for each in sentences if self._means(each, request)), result.text)

    async def reply(self, text: str, result: Result, caller: Caller) -> Reply:
        """The reply to a text, given what the grammar has made of it."""
        if isinstance(result.reason, Refusal):
            return Reply(str(result.reason))
        try:
            if text == self._unheard or not (request := _request(result.meaning)):
                raise self._not_understood(text, result)
            home = self._connection.home() if self._connection else None
            if self._connection and not home and _is_for_a_class(request):
                # Until the home has been read, nothing tells which devices are exposed.
                raise Declined("no_states")
            request = replace(request, caller=caller, room=self._room(caller, home))
            if request.intent == "HassGetState" and "name" not in request.slots:
                request = replace(request, ask=request.ask or self._phrases.ask_in(result.text))
            reply = await self._handle(request, result, home)
            if home:
                _check_offered(reply, home)
            return reply
        except Declined as declined:
            return Reply(self._phrases.refusal(declined))
        except (LookupError, TypeError, ValueError) as error:
            # A user's grammar may give any slots, and a device any attributes.
            _log.warning('"%s" was not carried out: %r', result.text, error)
            return Reply(self._phrases.refusal(Declined("failed")))

    async def _handle(self, request: Request, result: Result, home: Home | None) -> Reply:
        phrases = self._phrases
        if request.intent in TIMER_INTENTS:
            return await timer(request, home, self._connection, phrases)
        if request.intent in LIST_INTENTS and home and self._connection:
            return await list_item(request, home, self._connection, phrases)
        if home and (request.intent in ACTIONS or request.intent == "HassGetState"):
            return self._for_class_or_name(request, home)
        if request.intent in ANSWERS:
            return answer(request, home, phrases, [])
        name = self._spoken_name(request)
        if request.intent in ACTIONS:
            return blind_command(request, name, _domain_of_name(result.tree), phrases)
        return Reply(
            phrases.confirmation(request, name), (IntentCall(request.intent, request.slots),)
        )

    def _for_class_or_name(self, request: Request, home: Home) -> Reply:
        """A lamp that is just called "Licht" must not take that word from all other rooms."""

        def handle(request: Request, namesakes: list[Entity]) -> Reply:
            handler = command if request.intent in ACTIONS else answer
            return handler(request, home, self._phrases, namesakes)

        name = str(request.slots.get("name", ""))
        if kind := self._phrases.class_words.get(normalise(name)):
            try:
                namesakes = namesakes_of_class(name, home, kind["domain"])
                return handle(request.with_slots(name=None, **kind), namesakes)
            except Declined as declined:
                # The only "Markise" of the house can be called from any room.
                may_be_far = declined.reason in ("no_device", "no_room", "unable")
                if not may_be_far or not _members(kind, home) <= set(home.named(name)):
                    raise
        return handle(request, [])

    def _as_class(self, request: Request) -> Request:
        """Home Assistant's own agent would take "das Licht" for the one lamp that is called so."""
        name, home = str(request.slots.get("name", "")), self._adopted
        kind = self._phrases.class_words.get(normalise(name))
        if request.intent in TIMER_INTENTS or not (kind and home):
            return request
        is_one_of_many = set(home.named(name)) < _members(kind, home)
        return request.with_slots(name=None, **kind) if is_one_of_many else request

    def _without_known_class(self, request: Request) -> Request:
        """The verb "einfahren" asks for an awning. For a known one, a plainer verb will do."""
        named = self._adopted.named(str(request.slots.get("name", ""))) if self._adopted else []
        is_known = {entity.device_class for entity in named} == {request.slots.get("device_class")}
        return request.with_slots(device_class=None) if is_known else request

    def _means(self, text: str, request: Request) -> bool:
        found = _request(self._pipeline.parse(text).meaning)
        return found is not None and _without_implied(found) == _without_implied(request)

    def _room(self, caller: Caller, home: Home | None) -> str | None:
        if home is None:
            return self._area
        given = self._area and (home.area_named(self._area) or self._area)
        return home.room_of(caller.satellite, caller.device) or given

    def _not_understood(self, text: str, result: Result) -> Declined:
        grammar = self._pipeline.grammar
        unknown = [word for word in result.text.split() if normalise(word) not in grammar]
        if len(unknown) == 1 and text != self._unheard and result.status != "understood":
            return Declined("unknown_word", word=unknown[0])
        return Declined("not_understood")

    def _spoken_name(self, request: Request) -> str:
        """A `name` slot may hold an id. Its first entry in the list has the words for it."""
        value = request.slots.get("name", "")
        entries = map(as_entry, self._lists.get("name", []))
        return next((entry["text"] for entry in entries if entry.get("value") == value), str(value))

    def _declared(self, lists: Any) -> dict[str, Any]:
        declared = {each.name for each in self._pipeline.grammar.draft.lists}
        return {name: entries for name, entries in lists.items() if name in declared}


def _request(meaning: Any) -> Request | None:
    if not isinstance(meaning, dict) or not isinstance(meaning.get("intent"), str):
        return None
    slots = meaning["slots"] if isinstance(meaning.get("slots"), dict) else {}
    request = Request(meaning["intent"], slots, meaning.get("scope"), meaning.get("ask"))
    if request.intent in ACTIONS and slots.get("name") == "all":
        # Home Assistant's sentence templates may say "all" in this way.
        return replace(request.with_slots(name=None), scope="house")
    return request


def _is_for_a_class(request: Request) -> bool:
    return request.intent in ACTIONS and "name" not in request.slots


def _members(kind: Slots, home: Home) -> set[Entity]:
    return set(of_class(home.exposed, Request("", kind)))


def _without_implied(request: Request) -> Request:
    """An intent that serves one domain means the same whether or not a slot names it."""
    is_implied = request.intent in ACTIONS and len(ACTIONS[request.intent].domains) == 1
    return request.with_slots(domain=None) if is_implied else request


def _check_offered(reply: Reply, home: Home) -> None:
    for intent, _ in reply.calls:
        if home.release < SINCE.get(intent, home.release):
            raise Declined("too_old", release="{}.{}".format(*SINCE[intent]))
        if intent in INTEGRATIONS and not home.has_integration(INTEGRATIONS[intent]):
            raise Declined("not_set_up")


def _domain_of_name(tree: Any) -> str | None:
    """The domain that the grammar has taken a device's name for, if it tells."""
    names = (node for node in _nodes(tree) if node["label"] == "name" and node["features"])
    return next((node["features"][0] for node in names if node["features"][0].isidentifier()), None)


def _nodes(tree: Any) -> Iterator[dict[str, Any]]:
    if isinstance(tree, dict):
        yield tree
        for child in tree["children"]:
            yield from _nodes(child)
