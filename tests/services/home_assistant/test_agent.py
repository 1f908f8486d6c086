"""The agent on made-up registries. test_real_home_assistant.py has Home Assistant's own code."""

import asyncio
import string
import tomllib
from pathlib import Path
from types import SimpleNamespace

import pytest

pytest.importorskip("hass_client")

from hybrid import HybridError
from hybrid._result import Result
from hybrid.pipeline._pipeline import Settings
from hybrid.services.home_assistant import _phrases
from hybrid.services.home_assistant._agent import Agent
from hybrid.services.home_assistant._connection import _addresses, read_token
from hybrid.services.home_assistant._home import Home, Registries
from hybrid.services.home_assistant._intents import ACTIONS
from hybrid.services.home_assistant._request import Caller

# Entity: name, area, state. The name of a device that is not exposed is in brackets.
GERMAN = {
    "light.ceiling": ("Deckenlampe", "Küche", "on"),
    "light.spot": ("Strahler", "Küche", "unavailable"),
    "light.led": ("(Statusleuchte)", "Bad", "on"),
    "light.mirror": ("Spiegel", "Bad", "on"),
    "light.shower": ("Dusche", "Bad", "off"),
    "switch.plug": ("Licht", "Flur", "off"),
    "light.odd": ("💡", "Keller", "off"),
    "light.foreign": ("照明 2", "Keller", "off"),
    "lock.gate": ("Hoftor", "Flur", "locked"),
    "cover.gate": ("Hoftor", "Flur", "closed"),
    "switch.tv": ("Fernseher", "Bad", "off"),
    "media_player.tv": ("Fernseher", "Küche", "off"),
    "valve.tap": ("Wasserhahn", "Garten", "closed"),
    "climate.old": ("Honeywell", "Flur", "heat"),
}


class Connection:
    def __init__(self, devices):
        self.devices, self.version, self.current = devices, "2026.6.0", True

    def home(self):
        areas = {area: {"name": area} for _, area, _ in self.devices.values()}
        entities = {key: {"area_id": area} for key, (_, area, _) in self.devices.items()}
        exposed = frozenset(key for key, (name, *_) in self.devices.items() if name[0] != "(")
        parts = {"child": {"parent_device_id": "parent"}, "parent": {"area_id": "Bad"}}
        entities["assist_satellite.bath"] = {"device_id": "child"}
        states = {
            key: {"entity_id": key, "state": state, "attributes": {"friendly_name": name}}
            for key, (name, _, state) in self.devices.items()
        }
        registries = Registries({"version": self.version}, exposed, entities, parts, areas, {})
        return Home(registries, states, self.current)


class Speaker:
    def __init__(self, pipeline, connection=None):
        self.pipeline, self.connection = pipeline, connection

    def __call__(self, text, area=None, **caller):
        agent = Agent(self.pipeline, self.connection, area=area)
        reply = asyncio.run(agent.reply(text, self.pipeline.parse(text), Caller(**caller)))
        return reply.text, [(name.removeprefix("Hass"), dict(slots)) for name, slots in reply.calls]


def speaker_in(devices, settings):
    pipeline, connection = settings.load(), Connection(devices)
    asyncio.run(Agent(pipeline, connection).adopt(connection.home()))
    return Speaker(pipeline, connection)


@pytest.fixture(scope="module")
def blind():
    return Speaker(Settings("de/home").load())


@pytest.fixture(scope="module")
def furnished():
    aliases = {"name": [{"text": "Hanniwell", "value": "Honeywell"}]}
    return speaker_in(GERMAN, Settings("de/home", lists=aliases))


@pytest.fixture
def say(furnished):
    furnished.connection = Connection(GERMAN)
    return furnished


@pytest.mark.parametrize(
    "text",
    [
        "mach hier das Licht an",
        "Steckdose aus",
        "30 Prozent",
        "Rollladen runter",
        "Pause",
        "lauter",
        "wie warm ist es",
        "Stehlampe hier an",
        "alle Timer hier abbrechen",
        "saug hier",
    ],
)
def test_an_unknown_room_is_never_the_whole_house(blind, text):
    reply, calls = blind(text)
    assert not calls and "in welchem Raum" in reply
    ((_, slots),) = blind(text, "Bad")[1]
    assert slots["area"] == "Bad"


def test_what_needs_no_room(blind):
    assert blind("alle Lichter aus")[1] == [("TurnOff", {"domain": "light"})]
    assert blind("Stehlampe an", "Bad")[1] == [("TurnOn", {"name": "Stehlampe"})]
    assert blind("Haustür zu") == ("Ich schließe Haustür ab.", [("TurnOn", {"name": "Haustür"})])
    assert not blind("schließ im Keller die Tür auf", "Bad")[1]


@pytest.mark.parametrize(
    ("event", "renders"),
    [
        ({}, False),
        ({"language": "de"}, False),
        ({"context": 7}, False),
        ({"context": {"conversation_id": "c"}}, False),
        ({"language": "de", "context": {"conversation_id": "c", "satellite_id": "s"}}, False),
        ({"language": "de", "context": {"conversation_id": "c", "device_id": "d"}}, True),
    ],
)
def test_who_gets_templates(event, renders):
    assert Caller.of(event).renders_templates == renders


def test_what_is_not_exposed_is_left_alone(say):
    singly = [("TurnOff", {"name": "light.mirror"}), ("TurnOff", {"name": "light.shower"})]
    assert say("Licht aus", satellite="assist_satellite.bath")[1] == singly
    say.connection.version = "2026.5.3"
    assert say("Licht aus", "Bad")[1] == []


def test_a_device_that_is_called_like_its_class_stays_in_its_room(say):
    assert say("Licht an", "Flur")[1] == [("TurnOn", {"name": "switch.plug"})]
    assert say("Licht an", "Küche")[1] == [("TurnOn", {"domain": "light", "area": "Küche"})]


def test_such_a_device_is_not_reached_from_a_room_without_any(say):
    assert say("Licht an", "Garten")[1] == []
    assert say("Licht an")[1] == []


def test_no_class_is_switched_before_the_home_has_been_read(blind):
    say = Speaker(blind.pipeline, SimpleNamespace(home=lambda: None))
    assert say("Steckdose aus", "Bad")[1] == []
    assert say("Stehlampe an", "Bad")[1] == [("TurnOn", {"name": "Stehlampe"})]


def test_a_transcript_s_article_fits_the_room(say):
    result = say.pipeline.parse("Küche Deckenlampe an")
    assert Agent(say.pipeline).transcript(result) == "schalte Deckenlampe in der Küche ein"


def test_only_a_word_that_is_unknown_is_called_so(blind):
    assert blind("Kühlschrank im Bad aus")[0].endswith("Das Wort „Kühlschrank“ kenne ich nicht.")
    assert blind("öffne die Stehlampe")[0] == "Das habe ich nicht verstanden."


def test_namesakes(say):
    assert say("Fernseher an", "Bad")[1] == [("TurnOn", {"name": "switch.tv"})]
    assert say("Fernseher an", "Küche")[1] == [("TurnOn", {"name": "media_player.tv"})]
    assert say("Fernseher an", "Flur")[1] == []
    assert say("schließ das Hoftor")[1] == [("TurnOff", {"name": "cover.gate"})]
    assert say("schließ das Hoftor ab")[1] == [("TurnOn", {"name": "lock.gate"})]


def test_the_user_s_own_entries_are_aliases(say):
    assert say("Hanniwell aus")[1] == [("TurnOff", {"name": "climate.old"})]


def test_a_device_that_cannot_be_reached_is_named(say):
    assert say("Strahler an") == ("Strahler ist nicht erreichbar.", [])
    reply, _ = say("welche Lampen sind in der Küche aus")
    assert reply == "Keine. Strahler ist nicht erreichbar."


def test_old_states_are_not_told(say):
    say.connection.current = False
    assert say("ist die Deckenlampe an")[0].startswith("Dafür brauche ich eine Verbindung")
    assert say("Strahler an")[1] == [("TurnOn", {"name": "light.spot"})]


@pytest.mark.parametrize(
    ("said", "written"),
    [
        ("schalte das Küchen Licht ein", "schalte das Licht in der Küche ein"),
        ("mach auf dem Balkon alle Lampen aus", "schalte das Licht auf dem Balkon aus"),
        ("Bad auf einundzwanzig Komma fünf Grad", "stelle im Bad die Temperatur auf 21,5 Grad"),
        ("öffne die Haustür", "schließe Haustür auf"),
        ("mach die Haustür zu", "schließe Haustür ab"),
        ("mach überall das Licht aus", "schalte alle Lichter aus"),
        ("zwei Grad wärmer", "zwei Grad wärmer"),
    ],
)
def test_transcripts(blind, said, written):
    result = blind.pipeline.parse(said)
    assert Agent(blind.pipeline).transcript(result) == written
    assert Agent(blind.pipeline, verbatim=True).transcript(result) == said


def test_doubtful_words_are_not_passed_on(say):
    doubtful = Result(status="partial", text="Licht an")
    assert Agent(say.pipeline).transcript(doubtful) == ""
    unheard = Agent(say.pipeline, say.connection).transcript(doubtful)
    assert say(unheard, "Bad") == ("Das habe ich nicht verstanden.", [])
    assert Agent(say.pipeline, say.connection).transcript(Result(status="rejected")) == ""


def test_english_with_home_assistant_s_sentences(shared):
    devices = {
        "light.desk": ("Desk Lamp", "Study", "on"),
        "lock.a": ("Front Door", "Hall", "locked"),
    }
    say = speaker_in(devices, Settings(shared / "grammars/hassil/intents", language="en"))
    in_study = [("TurnOff", {"domain": "light", "area": "Study"})]
    assert say("turn off the lights", "Study") == ("Turned off the light in the Study.", in_study)
    assert say("turn off the lights")[0].startswith("I do not know which room")
    assert say("turn off all the lights")[1] == [("TurnOff", {"domain": "light"})]
    assert say("unlock the front door") == (
        "Unlocking Front Door.",
        [("TurnOff", {"name": "lock.a"})],
    )
    assert say("is the desk lamp on")[0] == "Yes, Desk Lamp is on."
    assert say("which lights are on", "Hall")[0] == "Desk Lamp."


def test_the_languages_have_the_same_phrases():
    def fields(phrases):
        parts = string.Formatter().parse("".join(phrases))
        return {name for _, name, _, _ in parts if name} - {"what"}

    folder = Path(_phrases.__file__).with_name("phrases")
    de, en = (tomllib.loads((folder / f"{code}.toml").read_text("utf-8")) for code in ("de", "en"))
    for table in ("refusals", "confirmations"):
        assert {k: fields(v) for k, v in de[table].items()} == {
            k: fields(v) for k, v in en[table].items()
        }
    assert de["words"].keys() == en["words"].keys()
    assert de["words"]["states"].keys() == en["words"]["states"].keys()
    assert ACTIONS.keys() - de["confirmations"].keys() == {"HassMediaSearchAndPlay"}


@pytest.mark.parametrize(
    ("given", "socket", "intents"),
    [
        ("http://ha:8123/", "ws://ha:8123/api/websocket", "http://ha:8123/api/intent/handle"),
        ("https://me:pw@ha/x/api", "wss://ha/x/api/websocket", "https://ha/x/api/intent/handle"),
        ("ws://ha/core/websocket", "ws://ha/core/websocket", "http://ha/core/api/intent/handle"),
    ],
)
def test_addresses(given, socket, intents):
    assert tuple(map(str, _addresses(given))) == (socket, intents)


@pytest.mark.parametrize("given", ["", "ha:8123", "ftp://ha", "http://", "http://ha:port"])
def test_what_is_no_address(given):
    with pytest.raises(HybridError, match="takes a URL"):
        _addresses(given)


def test_a_bad_token_is_not_quoted(tmp_path, monkeypatch):
    monkeypatch.delenv("HASS_TOKEN", raising=False)
    with pytest.raises(HybridError, match="HASS_TOKEN"):
        read_token(None)
    (file := tmp_path / "token").write_text("token: s3cret\n")
    with pytest.raises(HybridError, match="nothing else") as caught:
        read_token(str(file))
    assert "s3cret" not in str(caught.value)
