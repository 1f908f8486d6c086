"""Follows a running Home Assistant over its websocket API, and comes back when it has been away."""

import asyncio
import logging
import os
from collections.abc import Awaitable, Callable, Coroutine, Mapping
from contextlib import suppress
from typing import Any

import aiohttp
from hass_client import HomeAssistantClient
from hass_client.exceptions import AuthenticationFailed, FailedCommand
from yarl import URL

from hybrid._errors import HybridError, InputError
from hybrid._files import read_text
from hybrid.services.home_assistant._home import Home, Record, Registries

TOKEN_VARIABLE = "HASS_TOKEN"

_ANSWER_SECONDS = 30
_LOOK_UP_SECONDS = 3
_SETTLE_SECONDS = 0.5  # changes come in bursts
_POLL_SECONDS = 60  # no event tells when an entity without a unique id is exposed
_FIRST_RETRY_SECONDS, _LAST_RETRY_SECONDS = 1, 15
_DENIED_RETRY_SECONDS = 600  # Home Assistant may ban an address that keeps failing to log in
_LARGEST_MESSAGE = 128 << 20
_CHANGES = (
    *(f"{registry}_registry_updated" for registry in ("entity", "device", "area", "floor")),
    "component_loaded",
    "core_config_updated",
)

_log = logging.getLogger("hybrid")


class _Denied(HybridError):
    """The token is wrong, or lacks the rights."""


def read_token(path: str | None) -> str:
    token = (os.environ.get(TOKEN_VARIABLE, "") if path is None else read_text(path)).strip()
    if token and token.isascii() and token.isprintable() and " " not in token:
        return token
    if path is not None:
        raise InputError("must hold the access token and nothing else", path)
    raise HybridError(f"put Home Assistant's access token in {TOKEN_VARIABLE} or --token-file")


def _addresses(given: str) -> tuple[URL, URL]:
    """Of the websocket and of the intent API."""
    try:
        url = URL(given)
    except ValueError:
        url = URL()
    if url.scheme not in ("http", "https", "ws", "wss") or not url.host:
        raise HybridError("--home-assistant takes a URL like http://homeassistant.local:8123")
    secure = "s" if url.scheme in ("https", "wss") else ""
    path = url.path.rstrip("/")
    socket = path if path.endswith("/websocket") else f"{path.removesuffix('/api')}/api/websocket"
    root = socket.removesuffix("/websocket").removesuffix("/api")
    return (
        url.origin().with_scheme("ws" + secure).with_path(socket),
        url.origin().with_scheme("http" + secure).with_path(f"{root}/api/intent/handle"),
    )


class Connection:
    def __init__(self, url: str, token: str) -> None:
        self._socket_url, self._intent_url = _addresses(url)
        self._name = f"Home Assistant at {self._intent_url.origin()}"
        self._token = token
        self._registries: Registries | None = None
        self._states: dict[str, Record] = {}
        self._client: HomeAssistantClient | None = None  # only while the states are current
        self._stale = asyncio.Event()
        self._complaint = ""

    def home(self) -> Home | None:
        """The home as it was last seen, or None if it never was."""
        if self._registries is None:
            return None
        return Home(self._registries, self._states, current=self._client is not None)

    async def start(self, changed: Callable[[Home], Awaitable[None]]) -> None:
        """Return after the first attempt, and go on in the background. A bad token is an error."""
        self._changed = changed
        self._session = aiohttp.ClientSession()
        self._tried: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self._task = asyncio.create_task(self._stay_connected())
        await self._tried

    async def close(self) -> None:
        self._task.cancel()
        await asyncio.wait([self._task])
        await self._session.close()

    async def timers(self, filters: Mapping[str, Any]) -> list[Record] | None:
        """The timers that fit, or None if that cannot be found out. The websocket has no way."""

        async def ask() -> list[Record]:
            async with self._session.post(
                self._intent_url,
                json={"name": "HassTimerStatus", "data": filters},
                headers={"Authorization": f"Bearer {self._token}"},
                allow_redirects=False,
            ) as response:
                return (await response.json())["speech_slots"]["timers"]

        return await _looked_up(ask()) if self._client else None

    async def items(self, entity_id: str | None) -> list[tuple[str, bool]] | None:
        """The items of a to-do list or of the shopping list, and whether each is done."""

        async def ask(client: Any) -> list[tuple[str, bool]]:
            if entity_id is None:
                found = await client.send_command("shopping_list/items")
                return [(item["name"], item["complete"]) for item in found]
            found = await client.send_command("todo/item/list", entity_id=entity_id)
            return [(item["summary"], item["status"] == "completed") for item in found["items"]]

        return await _looked_up(ask(self._client)) if self._client else None

    async def _stay_connected(self) -> None:
        pause = _FIRST_RETRY_SECONDS
        while True:
            try:
                await self._connect()
            except _Denied as error:
                if not self._tried.done():
                    return self._tried.set_exception(error)
                self._complain(str(error))
                await asyncio.sleep(_DENIED_RETRY_SECONDS)
            except Exception as error:
                # What is not Home Assistant may answer anything. The error's own text is not
                # passed on, since it might quote the token.
                self._complain(f"cannot reach {self._name} ({_cause(error)}); trying again")
                pause = min(2 * pause, _LAST_RETRY_SECONDS)
            else:
                self._complain(f"{self._name} is away; serving on with its last names")
                pause = _FIRST_RETRY_SECONDS
            self._end_first_attempt()
            await asyncio.sleep(pause)

    async def _connect(self) -> None:
        """One connection, from logging in until it ends."""
        url = str(self._socket_url)
        client = HomeAssistantClient(url, self._token, self._session, _LARGEST_MESSAGE)
        tasks: list[asyncio.Task[None]] = []
        try:
            async with asyncio.timeout(_ANSWER_SECONDS):
                await client.connect()
            tasks = list(map(asyncio.create_task, (client.start_listening(), self._follow(client))))
            ended, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
            # The library cancels the commands that wait when the connection ends.
            for task in ended:
                if not task.cancelled():
                    task.result()
        except AuthenticationFailed:
            raise _Denied(f"{self._name} does not accept the token") from None
        except FailedCommand as error:
            if "unauthorized" not in str(error).lower():
                raise
            raise _Denied(f"{self._name} needs the token of an administrator") from None
        finally:
            self._client = None
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)
            await client.disconnect()

    async def _follow(self, client: Any) -> None:
        async with asyncio.timeout(_ANSWER_SECONDS):
            await client.subscribe_events(self._take_state, "state_changed")
            for change in _CHANGES:
                await client.subscribe_events(lambda _: self._stale.set(), change)
            self._states = {state["entity_id"]: state for state in await client.get_states()}
        while True:
            self._stale.clear()
            async with asyncio.timeout(_ANSWER_SECONDS):
                registries = await _read_registries(client)
            # The grammar must know each name's domain before the name is looked up in the home.
            await self._changed(home := Home(registries, self._states, current=True))
            returned, self._client, self._registries = self._client is None, client, registries
            if returned:
                self._complaint = ""
                counts = len(home.exposed), len(home.areas)
                _log.info("%s exposes %d entities and has %d areas", self._name, *counts)
            self._end_first_attempt()
            with suppress(TimeoutError):
                await asyncio.wait_for(self._stale.wait(), _POLL_SECONDS)
            await asyncio.sleep(_SETTLE_SECONDS)

    def _take_state(self, event: Record) -> None:
        entity_id, new = event["data"]["entity_id"], event["data"]["new_state"]
        old = self._states.pop(entity_id, None)
        if new:
            self._states[entity_id] = new
        if not (old and new) or _name(old) != _name(new):
            self._stale.set()

    def _end_first_attempt(self) -> None:
        if not self._tried.done():
            self._tried.set_result(None)

    def _complain(self, complaint: str) -> None:
        if complaint != self._complaint:
            _log.warning("%s", complaint)
        self._complaint = complaint


def _name(state: Record) -> object:
    return state["attributes"].get("friendly_name")


def _cause(error: BaseException) -> str:
    cause = error.__cause__ or error
    if isinstance(cause, aiohttp.ClientSSLError):
        return "its certificate is not accepted"
    if isinstance(cause, aiohttp.ClientResponseError):
        return f"HTTP status {cause.status}"
    if isinstance(cause, TimeoutError):
        return "no answer"
    if isinstance(cause, OSError):
        number = cause.errno or 0
        return os.strerror(number).lower() if number > 0 else "no such address"
    return "an unexpected answer"


async def _read_registries(client: Any) -> Registries:
    async def table(registry: str, key: str) -> dict[str, Record]:
        records = await client.send_command(f"config/{registry}_registry/list")
        return {record[key]: record for record in records}

    settings = (await client.send_command("homeassistant/expose_entity/list"))["exposed_entities"]
    exposed = sorted(key for key, assistants in settings.items() if assistants.get("conversation"))
    # Only an entity's full entry has its aliases.
    full = await client.send_command("config/entity_registry/get_entries", entity_ids=exposed)
    return Registries(
        config=await client.get_config(),
        exposed=frozenset(exposed),
        entities=await table("entity", "entity_id") | {k: v for k, v in full.items() if v},
        devices=await table("device", "id"),
        areas=await table("area", "area_id"),
        floors=await table("floor", "floor_id"),
    )


async def _looked_up(question: Coroutine[Any, Any, Any]) -> Any:
    """The answer, or None if there is none in time. A lost connection cancels the question."""
    asking = asyncio.wait_for(question, _LOOK_UP_SECONDS)
    (answer,) = await asyncio.gather(asking, return_exceptions=True)
    return None if isinstance(answer, BaseException) else answer
