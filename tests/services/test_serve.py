import asyncio
import signal
import subprocess
import sys

import pytest
from support.speech import DIGITS, FOREIGN, LIGHT, pcm

pytest.importorskip("wyoming")

from wyoming.asr import Transcribe, Transcript
from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.client import AsyncTcpClient
from wyoming.event import async_read_event
from wyoming.info import Describe, Info
from wyoming.intent import Intent, Recognize

from hybrid.pipeline._pipeline import Settings
from hybrid.services._wyoming_server import Limits, Server

HOST = "127.0.0.1"


@pytest.fixture(scope="module")
def serve():
    """Runs `await scenario(port)` against a new server, which must still answer afterwards."""
    pipeline = Settings("de/home").load()

    async def run(scenario, limits):
        unhandled = []
        asyncio.get_running_loop().set_exception_handler(lambda _, what: unhandled.append(what))
        listener = await Server(pipeline, limits).start(HOST, 0)
        port = listener.sockets[0].getsockname()[1]
        value = await scenario(port)
        assert (await ask(port, Describe())).type == "info"
        listener.close()
        assert not unhandled
        return value

    return lambda scenario, **limits: asyncio.run(run(scenario, Limits(**limits)))


async def ask(port, *messages):
    async with AsyncTcpClient(HOST, port) as client:
        for message in messages:
            await client.write_event(message.event())
            await asyncio.sleep(0)
        return await client.read_event()


def speech(data, rate=16000):
    chunks = [AudioChunk(rate, 2, 1, data[i : i + 2047]) for i in range(0, len(data), 2047)]
    return Transcribe(language="de"), AudioStart(rate, 2, 1), *chunks, AudioStop()


def test_eight_clients_at_once_as_home_assistant_asks(serve):
    recordings = [pcm(LIGHT), pcm(DIGITS)]

    async def assistant(port, recording):
        transcript = Transcript.from_event(await ask(port, *speech(recording)))
        return transcript.text, await ask(port, transcript)

    answers = serve(lambda port: asyncio.gather(*(assistant(port, r) for r in recordings * 4)))
    for text, event in answers[::2]:
        assert text.lower() == "schalte das licht in der küche ein"
        intent = Intent.from_event(event)
        assert intent.name == "HassTurnOn" and intent.to_rhasspy()["slots"]["area"] == "Küche"
    assert [(text, event.type) for text, event in answers[1::2]] == [("", "not-recognized")] * 4


def test_describe_recognize_and_no_audio(serve):
    async def scenario(port):
        timer = Recognize("Stelle einen Timer auf 5 Minuten")
        return await ask(port, Describe()), await ask(port, timer), await ask(port, *speech(b""))

    info, intent, nothing = serve(scenario)
    info = Info.from_event(info)
    assert info.asr[0].models[0].languages == info.intent[0].models[0].languages == ["de"]
    assert Intent.from_event(intent).to_rhasspy()["slots"] == {"minutes": 5}
    assert Transcript.from_event(nothing).text == ""


@pytest.mark.parametrize(
    ("sent", "message"),
    [
        (b"GET / HTTP/1.1\r\n\r\n", "not a Wyoming event"),
        (b"\xff\xfe\x00\n", "not a Wyoming event"),
        (b"[1]\n", "not a Wyoming event"),
        (b"[" * 50_000 + b"\n", "not a Wyoming event"),
        (b"x" * 200_000, "not a Wyoming event"),
        (b'{"type": "ping", "data": 3}\n', "not a Wyoming event"),
        (b'{"type": "ping", "payload_length": 1.5}\nxx', "not a Wyoming event"),
        (b'{"type": "audio-chunk", "payload_length": 99999999999}\n', "larger than the limit"),
        (b'{"type": "audio-chunk", "data": {"rate": 0}}\n', "sample rate"),
        (b'{"type": "recognize", "data": {"text": 7}}\n', "text"),
        (b'{"type": "ping", "data": {"text": "\\ud800"}}\n', "not a Wyoming event"),
        (b'{"type": "audio-chunk", "payload_length": 10}\nhalf', "stalled"),
        (b"", "stalled"),
    ],
    ids=lambda value: repr(value[:40]),
)
def test_nonsense_and_stalling_get_an_error(serve, sent, message):
    async def scenario(port):
        reader, writer = await asyncio.open_connection(HOST, port)
        writer.write(sent)
        event = await async_read_event(reader)
        assert await reader.read() == b""
        writer.close()
        return event

    event = serve(scenario, stall_seconds=0.3 if message == "stalled" else 30)
    assert event.type == "error" and message in event.data["text"]


def test_a_client_that_vanishes_frees_its_place(serve):
    async def scenario(port):
        async with AsyncTcpClient(HOST, port) as first:
            await first.write_event(Describe().event())
            await first.read_event()
            refusal = await ask(port, Describe())
            for message in speech(pcm(FOREIGN)):
                await first.write_event(message.event())
        async with asyncio.timeout(120):
            while (await ask(port, Describe())).type == "error":
                await asyncio.sleep(0.05)
        await asyncio.sleep(0.05)
        return refusal

    assert "already has 1" in serve(scenario, clients=1).data["text"]


def test_an_utterance_that_is_too_long(serve):
    event = serve(lambda port: ask(port, *speech(pcm(1.1))), utterance_seconds=1)
    assert "longer than the limit" in event.data["text"]


def test_the_command_binds_to_loopback_and_stops_on_sigterm():
    call = [sys.executable, "-m", "hybrid", "serve", "--grammar", "de/digits", "--port", "0"]
    with subprocess.Popen(call, stderr=subprocess.PIPE, text=True) as process:
        try:
            line = next(line for line in process.stderr if "serving" in line)
            address, _, port = line.strip().rpartition(":")
            assert address.endswith("tcp://127.0.0.1")
            assert asyncio.run(ask(int(port), Describe())).type == "info"
        finally:
            process.send_signal(signal.SIGTERM)
        assert (process.wait(), process.stderr.read()) == (0, "")
