"""Speech-to-text and intents over the Wyoming protocol, for clients that may misbehave."""

import asyncio
import logging
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from wyoming import info
from wyoming.asr import Transcript
from wyoming.error import Error
from wyoming.event import Event, async_read_event, async_write_event
from wyoming.intent import Entity, Intent, IntentsStart, IntentsStop, NotRecognized
from wyoming.ping import Pong

from hybrid._errors import HybridError
from hybrid._version import __version__
from hybrid.audio._reading import prepare_samples
from hybrid.audio._streams import PcmFormat
from hybrid.pipeline._pipeline import Pipeline
from hybrid.services.home_assistant._agent import Agent
from hybrid.services.home_assistant._request import Caller, Reply

_NONSENSE = "that is not a Wyoming event"

_log = logging.getLogger("hybrid")


@dataclass(frozen=True)
class Limits:
    clients: int = 32
    utterance_seconds: float = 30
    utterance_bytes: int = 12 << 20
    event_bytes: int = 4 << 20
    text_characters: int = 1000
    # The wait for one event, and the time that a client may take over one request.
    stall_seconds: float = 30
    request_seconds: float = 120


class Server:
    """Answers any number of requests on a connection. Recognitions run one at a time."""

    def __init__(self, pipeline: Pipeline, limits: Limits, agent: Agent | None = None) -> None:
        self._pipeline, self._limits = pipeline, limits
        self._agent = agent or Agent(pipeline)
        self._info = _describe(pipeline.grammar.name, pipeline.language)
        self._worker = ThreadPoolExecutor(1)
        self._clients = 0

    async def start(self, host: str, port: int) -> asyncio.Server:
        return await asyncio.start_server(self._serve, host, port)

    async def _serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._clients += 1
        try:
            with suppress(OSError, EOFError, asyncio.CancelledError):
                try:
                    await self._converse(_BoundedReader(reader, self._limits.event_bytes), writer)
                except HybridError as error:
                    _log.warning("a client was sent away: %s", error)
                    await self._send(Error(str(error)).event(), writer)
                    await _linger(reader, writer)
        finally:
            self._clients -= 1
            writer.transport.abort()

    async def _converse(self, reader: "_BoundedReader", writer: asyncio.StreamWriter) -> None:
        if self._clients > self._limits.clients:
            raise HybridError(f"the server already has {self._limits.clients} clients")
        clock = asyncio.get_running_loop().time
        recording = _Recording(self._limits)
        deadline = clock() + self._limits.request_seconds
        while event := await reader.event(min(self._limits.stall_seconds, deadline - clock())):
            for answer in await self._answer(event, recording):
                await self._send(answer, writer)
                deadline = clock() + self._limits.request_seconds

    async def _send(self, event: Event, writer: asyncio.StreamWriter) -> None:
        try:
            async with asyncio.timeout(self._limits.stall_seconds):
                await async_write_event(event, writer)
        except (UnicodeError, RecursionError):
            # An answer may echo what the client sent.
            raise HybridError(_NONSENSE) from None

    async def _answer(self, event: Event, recording: "_Recording") -> list[Event]:
        compute = asyncio.get_running_loop().run_in_executor
        match event.type:
            case "describe":
                return [self._info.event()]
            case "ping":
                return [Pong(event.data.get("text")).event()]
            case "audio-start":
                recording.clear()
            case "audio-chunk":
                recording.add(event)
            case "audio-stop":
                return [await compute(self._worker, self._transcribe, *recording.take())]
            # Home Assistant sends an intent service the transcript, not `recognize`.
            case "recognize" | "transcript":
                text = self._checked(event.data.get("text"))
                result = await compute(self._worker, self._pipeline.parse, text)
                return _events(await self._agent.reply(text, result, Caller.of(event.data)))
        return []

    def _transcribe(self, audio: bytes, pcm: PcmFormat) -> Event:
        text = ""
        if len(frames := pcm.decode(audio)):
            result = self._pipeline.understand(prepare_samples(frames, pcm.rate))
            text = self._agent.transcript(result)
        return Transcript(text, language=self._pipeline.language).event()

    def _checked(self, text: object) -> str:
        if not isinstance(text, str) or len(text) > self._limits.text_characters:
            raise HybridError(f"the text must have at most {self._limits.text_characters} letters")
        return text


def _events(reply: Reply) -> list[Event]:
    if not reply.calls:
        return [NotRecognized(reply.text).event()]
    intents = [
        # Home Assistant joins the texts of several intents.
        Intent(name, [Entity(*slot) for slot in slots.items()], None if at else reply.text).event()
        for at, (name, slots) in enumerate(reply.calls)
    ]
    return [IntentsStart().event(), *intents, IntentsStop().event()] if intents[1:] else intents


class _Recording:
    """The audio that a client has sent since its last answer."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self.clear()

    def clear(self) -> None:
        self._audio, self._pcm = bytearray(), PcmFormat()

    def add(self, chunk: Event) -> None:
        stated: list[Any] = [chunk.data.get(key) for key in ("rate", "width", "channels")]
        pcm = PcmFormat(*stated)
        if self._audio and pcm != self._pcm:
            raise HybridError("the audio format changed within an utterance")
        self._pcm = pcm
        self._audio += chunk.payload or b""
        if len(self._audio) > self._limits.utterance_seconds * pcm.rate * pcm.frame_bytes:
            limit = self._limits.utterance_seconds
            raise HybridError(f"the utterance is longer than the limit of {limit:g} seconds")
        if len(self._audio) > self._limits.utterance_bytes:
            raise HybridError(f"the utterance has over {self._limits.utterance_bytes >> 20} MB")

    def take(self) -> tuple[bytes, PcmFormat]:
        taken = bytes(self._audio), self._pcm
        self.clear()
        return taken


class _BoundedReader:
    """A stream for wyoming's reader, which would otherwise buffer any length a header claims."""

    def __init__(self, reader: asyncio.StreamReader, limit: int) -> None:
        self._reader, self._limit = reader, limit
        self.readline = reader.readline

    async def readexactly(self, count: int) -> bytes:
        if not isinstance(count, int):
            raise HybridError(_NONSENSE)
        if count > self._limit:
            raise HybridError(f"an event is larger than the limit of {self._limit} bytes")
        return await self._reader.readexactly(count)

    async def event(self, seconds: float) -> Event | None:
        """The next event, or None when the client has closed the connection."""
        try:
            async with asyncio.timeout(seconds):
                event = await async_read_event(self)  # type: ignore[arg-type]
        except TimeoutError:
            raise HybridError("the client has stalled") from None
        except (LookupError, TypeError, AttributeError, RecursionError):
            event = None
        if event is None and self._reader.at_eof():
            return None
        if event is None or not isinstance(event.data, dict):
            raise HybridError(_NONSENSE)
        return event


async def _linger(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
    """Closing with data unread would reset the connection before the client has read the error."""
    writer.write_eof()
    async with asyncio.timeout(1):
        while await reader.read(1 << 16):
            pass


def _describe(name: str, language: str) -> info.Info:
    about: dict[str, Any] = {
        "attribution": info.Attribution("hybrid", ""),
        "installed": True,
        "description": "Offline speech understanding with rule grammars",
        "version": __version__,
    }
    speech = info.AsrModel(name, languages=[language], **about)
    intents = info.IntentModel(name, languages=[language], **about)
    return info.Info(
        asr=[info.AsrProgram("hybrid", models=[speech], **about)],
        intent=[info.IntentProgram("hybrid", models=[intents], **about)],
    )
