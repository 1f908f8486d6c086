"""`hybrid serve` against Home Assistant's real code: the service calls, and what it would say.

`.ci/home-assistant` runs this. The house is in house.py, and the speaker is in its kitchen.
"""

import json
import os
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path
from types import SimpleNamespace
from zoneinfo import ZoneInfo

import pytest

PYTHON = os.environ.get("HYBRID_HOME_ASSISTANT_PYTHON")
OWN_AGENT = "conversation.home_assistant"

pytestmark = pytest.mark.skipif(not PYTHON, reason="needs Home Assistant: run .ci/home-assistant")

# Text | service calls | reply | the first release that can do it, if 2025.4 cannot
WITH_OR_WITHOUT_CONNECTION = """
schalte die Stehlampe aus | turn_off light.standing | Stehlampe ausgeschaltet.
mach hier das Licht an | turn_on light.ceiling | Das Licht im Bereich Küche eingeschaltet.
30 Prozent | turn_on light.ceiling 30 | Das Licht im Bereich Küche auf 30 Prozent gestellt.
Küche blau | turn_on light.ceiling [0, 0, 255] | Das Licht im Bereich Küche auf blau gestellt.
Küche Deckenlampe an | turn_on light.ceiling | Deckenlampe im Bereich Küche eingeschaltet.
Rollladen runter | close_cover cover.kitchen | Ich schließe den Rollladen im Bereich Küche.
schließ den Rollladen zu 30 Prozent | set_cover_position cover.kitchen 70 | Ich fahre … 70 Prozent.
Heizung aus | turn_off climate.kitchen | Die Heizung im Bereich Küche ausgeschaltet.
Heizung im Bad auf 21,5 Grad | set_temperature climate.bath 21.5 | … Bad auf 21,5 Grad gestellt.
Pause | media_pause media_player.radio | Pausiert.
nächster Titel | media_next_track media_player.radio | Nächster Titel.
Lautstärke auf 40 | volume_set media_player.radio 0.4 | Lautstärke … auf 40 Prozent gestellt.
schließ die Haustür auf | unlock lock.front | Ich schließe Haustür auf.
schließ die Tür in der Garage auf | unlock lock.back | Ich schließe die Tür im Bereich Garage auf.
schließ alle Türen ab | lock lock.back; lock lock.flat; lock lock.front | … alle Türen ab.
starte den Staubsauger | start vacuum.robot | Staubsauger gestartet.
schick den Sauger zurück | return_to_base vacuum.robot | Staubsauger fährt zur Station.
vergiss es | | Alles klar.
schließ die Tür auf | | Bei Türen und Toren brauche ich den Namen oder den Raum.
entriegle alle Türen | | Bei Türen und Toren brauche ich den Namen oder den Raum.
öffne das Garagentor | | Bei Türen und Toren brauche ich den Namen oder den Raum.
Haustür auf? | | Das war eine Frage, darum habe ich nichts getan.
mach im Bad das Licht in der Küche an | | Das waren zwei Orte. Nenne bitte nur einen.
alle Timer im Keller abbrechen | | Timer finde ich nur nach Raum, nicht nach Etage.
stell einen Timer für 8 Minuten und schalte das Radio aus | | Das habe ich nicht verstanden.
mach das Radio aus und setz Butter auf die Einkaufsliste | | Das habe ich nicht verstanden.…
verlängere den Timer auf 20 Minuten | | Das habe ich nicht verstanden.
lösch alle Timer außer dem Nudel Timer | | Das habe ich nicht verstanden.…
was fehlt auf der Einkaufsliste | | Das habe ich nicht verstanden.…
erzähl mir einen Witz | | Das habe ich nicht verstanden.…
"""

WITH_CONNECTION = """
Steckdose aus | turn_off switch.coffee | Den Schalter im Bereich Küche ausgeschaltet.
Deckenlampe aus | turn_off light.ceiling | Deckenlampe ausgeschaltet.
Licht in der Werkstatt an | turn_on light.workshop | Das Licht im Bereich Werkstatt eingeschaltet.
Licht in der Stube aus | turn_off light.reading; turn_off light.standing | … Wohnzimmer …
Rollos runter | close_cover cover.kitchen | Ich schließe die Beschattung im Bereich Küche.
Markise einfahren | close_cover cover.awning | Ich schließe Markise.
Sektionaltor auf | open_cover cover.garage | Ich öffne Sektionaltor.
heller | turn_on light.ceiling 60 | Das Licht im Bereich Küche auf 60 Prozent gestellt.
Heizung 3 Grad runter | set_temperature climate.kitchen 18.0 | … Küche auf 18 Grad gestellt.
mach es im Bad zwei Grad wärmer | set_temperature climate.bath 26.0 | … Bad auf 26 Grad gestellt.
mach den Fernseher leiser | volume_set media_player.tv 0.4 | Lautstärke auf 40 Prozent gestellt.
sag allen das Essen ist fertig | announce assist_satellite.bad …| Durchgesagt.
Ton aus | volume_mute media_player.radio true | Ton aus. | 2025.11
Abluft auf 50 Prozent | turn_on fan.bath 50 | Abluft auf 50 Prozent gestellt. | 2025.9
mäh den Rasen | start_mowing lawn_mower.robot | Rasenmäher gestartet. | 2025.10
schick Schaf zurück | dock lawn_mower.robot | Schaf fährt zur Station. | 2025.10
Rollladen stopp | stop_cover cover.kitchen | Den Rollladen im Bereich Küche angehalten. | 2026.1
saug hier | clean_area vacuum.robot ["kuche"] | Staubsauger saugt im Bereich Küche. | 2026.4
schließ die Tür im Flur auf | | Dazu passen mehrere Geräte.…
schließ hier die Tür auf | | Ich finde im Bereich Küche kein passendes Gerät.
Stehlampe im Bad an | | Stehlampe ist nicht im Bereich Bad.
Kühlschrank aus | | Das habe ich nicht verstanden. Das Wort „Kühlschrank“ kenne ich nicht.
Licht im Bad heller | | Deckenlampe ist aus.
Heizung auf 3 Grad | | Es gehen nur 7 bis 30 Grad.
Musik im Bad anhalten | | Ich finde im Bereich Bad kein passendes Gerät.
streich Kaviar von der Liste | | Kaviar steht nicht auf der Liste.
lösch den Tee Timer | | So einen Timer gibt es nicht.
"""

QUESTIONS = {
    "ist die Haustür abgeschlossen": "Ja, Haustür ist abgeschlossen.",
    "ist das Licht an": "Ja, Deckenlampe ist an.",
    "ist das Licht im Bad an": "Nein, Deckenlampe ist aus.",
    "sind alle Türen abgeschlossen": "Nein, Wohnungstür ist nicht abgeschlossen.",
    "welche Schalter sind in der Garage an": "Gefriertruhe.",
    "wie viele Lampen sind im Wohnzimmer an": "2: …lampe und …lampe.",
    "welche Fenster sind offen": "Dachfenster.",
    "ist die Heizung an": "Ja, Wandthermostat ist an.",
    "ist jemand zu Hause": "Ja, Anna.",
    "sind alle zu Hause": "Nein, Ben ist unterwegs.",
    "wie warm ist es": "Es sind 19,5 Grad. Eingestellt sind 21 Grad.",
    "wie hoch ist die Luftfeuchtigkeit im Keller": "Hygrometer: 61,5 Prozent.",
    "wie ist das Wetter": "Es sind 7 Grad. Es regnet.",
    "wie lange läuft der Timer noch": "Es läuft kein Timer.",
}

# Said | service calls, whichever agent gets the transcript
SPOKEN = """
schalte das Küchenlicht ein | turn_on light.ceiling
mach mal das Licht aus | turn_off light.ceiling
stell die Heizung im Bad auf 21,5 Grad | set_temperature climate.bath 21.5
heiz das Bad auf 23 Grad | set_temperature climate.bath 23.0
dimme die Stehlampe auf 30 Prozent | turn_on light.standing 30
kannst du die Kaffeemaschine ausschalten | turn_off switch.coffee
fahr die Markise ein | close_cover cover.awning
schließ die Haustür ab | lock lock.front
schließ die Tür auf |
"""

ENGLISH = """
turn off the floor lamp | turn_off light.standing | Turned off Stehlampe.
turn on the lights | turn_on light.ceiling | Turned on the light in the Küche.
set the floor lamp brightness to 40 percent | turn_on light.standing 40 | Set … to 40 percent.
lock the front door | lock lock.front | Locking Haustür.
is the front door locked | | Yes, Haustür is locked.
we spent all day at the museum | | Sorry, I did not understand that.…
"""


def rows(table):
    lines = table.strip().splitlines()
    return [pytest.param(*[c.strip() for c in s.split("|")], id=s.split(" |")[0]) for s in lines]


def fits(pattern, text):
    return re.fullmatch(".*".join(map(re.escape, pattern.split("…"))), text)


def release(text):
    return tuple(map(int, text.split(".")[:2]))


class House:
    """Calls the methods of house.py's `House`."""

    def __init__(self, process):
        self._process = process

    def __getattr__(self, method):
        def call(*arguments):
            print(json.dumps([method, *arguments]), file=self._process.stdin, flush=True)
            answer = json.loads(self._process.stdout.readline())
            assert "raised" not in answer, answer["raised"]
            return answer["value"]

        return call


@pytest.fixture(scope="module")
def house(tmp_path_factory):
    call = [PYTHON, "-I", str(Path(__file__).with_name("house.py"))]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(call, **pipes) as process:
        try:
            house = House(process)
            vars(house).update(house.boot(str(tmp_path_factory.mktemp("configuration"))))
            house.release = release(house.version)
            yield house
        finally:
            process.kill()


def serve_command(*options, grammar="de/home"):
    return [sys.executable, "-m", "hybrid", "serve", "-g", grammar, "--port", "0", *options]


@contextmanager
def serving(house, *options, grammar="de/home"):
    """A server that Home Assistant has been told of. Releases before 2026.4 need `--area`."""
    call = serve_command("--area", "Küche", *options, grammar=grammar)
    environment = os.environ | {"HASS_TOKEN": house.token}
    with subprocess.Popen(call, stderr=subprocess.PIPE, text=True, env=environment) as process:
        try:
            log = ""
            while "serving on" not in log:
                log += (line := process.stderr.readline())
                assert line, log
            assert ("exposes" in log) == bool(options), log
            entities = house.connect(int(log.rpartition(":")[2]))
            agent = entities["conversation"]
            yield SimpleNamespace(
                stt=entities["stt"],
                agent=agent,
                is_connected=bool(options),
                ask=lambda text, room="Küche": house.type(text, agent, room),
            )
        finally:
            process.send_signal(signal.SIGTERM)
        log += process.stderr.read()
        assert process.wait() == 0
        assert house.token not in log and "Traceback" not in log, log


@pytest.fixture(scope="module")
def connected(house):
    with serving(house, "--home-assistant", house.url) as server:
        yield server


@pytest.fixture(scope="module")
def unconnected(house):
    with serving(house) as server:
        yield server


@pytest.fixture(params=["connected", "unconnected"])
def either(request):
    return request.getfixturevalue(request.param)


def check(outcome, calls, reply):
    fitting = fits(calls, "; ".join(outcome["calls"])) and fits(reply, outcome["reply"])
    assert fitting, outcome


def eventually(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.5)


def test_no_discovery_or_cloud_is_loaded(house, connected):
    unwanted = {"cloud", "zeroconf", "ssdp", "dhcp", "usb", "bluetooth", "network"}
    assert not unwanted & set(house.components)


@pytest.mark.parametrize(("text", "calls", "reply"), rows(WITH_OR_WITHOUT_CONNECTION))
def test_commands(either, text, calls, reply):
    check(either.ask(text), calls, reply)


@pytest.mark.parametrize("row", [pytest.param(r.values, id=r.id) for r in rows(WITH_CONNECTION)])
def test_commands_that_need_the_home(house, connected, row):
    text, calls, reply, *since = row
    if since and house.release < release(since[0]):
        calls, reply = "", f"Das geht erst ab Home Assistant {since[0]}."
    check(connected.ask(text), calls, reply)


def test_the_whole_house(either):
    lamps = "bath ceiling reading standing workshop".split()
    calls = "; ".join(f"turn_off light.{lamp}" for lamp in lamps)
    check(either.ask("schalte überall das Licht aus"), calls, "Alle Lichter ausgeschaltet.")


def test_lamps_of_different_brightness_each_take_their_own_step(house, connected):
    outcome = connected.ask("mach es im Wohnzimmer heller")
    if house.release >= (2026, 6):
        check(outcome, "turn_on light.reading 100; turn_on light.standing 40", "Helligkeit…")
    else:
        check(outcome, "", "… nur einzeln steuern.")


def test_a_step_needs_the_connection(unconnected):
    check(unconnected.ask("zwei Grad wärmer"), "", "Dafür brauche ich eine Verbindung…")


def test_the_satellite_s_own_room_goes_before_the_option(house, connected):
    lamp = "bath" if house.release >= (2026, 6) else "ceiling"
    assert connected.ask("Licht an", "Bad")["calls"] == [f"turn_on light.{lamp}"]
    assert connected.ask("Licht an", None)["calls"] == ["turn_on light.ceiling"]


@pytest.mark.parametrize("text", QUESTIONS)
def test_questions(house, either, text):
    knows_states = either.is_connected or house.release >= (2026, 6)
    reply = QUESTIONS[text] if knows_states else "Dafür brauche ich eine Verbindung…"
    check(either.ask(text), "", reply)


def test_a_question_matches_its_class_only(either):
    lamps = {"light.ceiling", "light.reading", "light.standing"}
    assert set(either.ask("welche Lampen sind an")["matched"]) == lamps
    assert either.ask("ist jemand zu Hause")["matched"] == ["person.anna"]


def test_the_time_is_that_of_the_house(connected):
    reply, now = (
        connected.ask("wie spät ist es")["reply"],
        datetime.now(ZoneInfo("Pacific/Auckland")),
    )
    moments = (now, now - timedelta(minutes=1))
    assert reply in [f"Es ist {each.hour}:{each.minute:02} Uhr." for each in moments]
    assert fits("Heute ist …, der …. … 20….", connected.ask("welcher Tag ist heute")["reply"])


def test_timers(house, connected):
    start = connected.ask("stell einen Timer für 20 Minuten namens Brot")
    if house.release < (2026, 4):
        check(start, "", "Das geht erst ab Home Assistant 2026.4.")
        house.type("stelle einen Timer für 20 Minuten namens Brot", OWN_AGENT, "Küche")
    else:
        check(start, "timer started Brot", "Timer Brot gestartet: 20 Minuten.")
    check(connected.ask("wie lange läuft der Timer noch"), "", "Timer Brot: noch … Minuten….")
    check(connected.ask("alle Timer im Bad abbrechen"), "", "So einen Timer gibt es nicht.")
    longer = connected.ask("verlängere den Timer um eine Minute")
    check(longer, "timer updated Brot", "Timer um eine Minute verlängert.")
    check(connected.ask("lösch den Brot Timer"), "timer cancelled Brot", "Timer Brot gelöscht.")


def test_lists(house, connected):
    check(connected.ask("setz Milch auf die Liste"), "", "Milch auf die Einkaufsliste gesetzt.")
    check(connected.ask("setz Reis auf die Liste Vorrat"), "", "Reis auf die Liste Vorrat gesetzt.")
    check(connected.ask("streich reis von der Liste Vorrat"), "", "Reis abgehakt.")
    assert house.shopping_list() == {"Milch": "needs_action", "Reis": "completed"}
    if house.release >= (2026, 3):
        check(connected.ask("streich Milch von der Liste"), "", "Milch abgehakt.")
        check(connected.ask("lösch Reis von der Liste Vorrat"), "", "Reis von der Liste…")
        assert house.shopping_list() == {"Milch": "completed"}


@pytest.fixture
def record(tmp_path):
    """In the voice Pico, which no model is trained on."""
    pico = pytest.importorskip("py_nanotts").NanoTTS()

    def record(text, voice="de-DE"):
        (path := tmp_path / "speech.pcm").write_bytes(pico.speak(text, voice=voice))
        return str(path)

    return record


@pytest.fixture
def speak(house, connected, record):
    def speak(text, agent):
        return house.speak(record(text), connected.stt, agent or connected.agent, "Küche")

    return speak


@pytest.mark.parametrize("agent", [None, OWN_AGENT], ids=["hybrid", "own agent"])
@pytest.mark.parametrize(("text", "calls"), rows(SPOKEN))
def test_spoken_commands(house, speak, agent, text, calls):
    if agent == OWN_AGENT and house.release == (2025, 4) and "21,5" in text:
        # That release's own sentences have whole degrees only.
        calls = ""
    outcome = speak(text, agent)
    assert "; ".join(outcome["calls"]) == calls, outcome
    assert outcome["reply"] and (outcome["kind"] == "error") == (not calls), outcome


@pytest.mark.parametrize("agent", [None, OWN_AGENT], ids=["hybrid", "own agent"])
def test_a_spoken_question_and_other_speech_get_a_reply(speak, agent):
    check(speak("wie warm ist es im Bad", agent), "", "…23 Grad…")
    check(speak("gestern waren wir lange im Museum", agent), "", "… nicht verstanden…")


def test_english_with_home_assistant_s_own_sentences(house, record):
    house.add_alias("light.standing", "Floor Lamp")
    house.add_alias("lock.front", "Front Door")
    with serving(house, "--home-assistant", house.url, grammar=house.sentences("en")) as server:
        for text, calls, reply in (row.values for row in rows(ENGLISH)):
            check(house.type(text, server.agent, "Küche", "en"), calls, reply)
            spoken = house.speak(record(text, "en-US"), server.stt, server.agent, "Küche", "en")
            check(spoken, calls, reply)


def test_changes_are_followed_and_an_absence_is_outlasted(house, connected):
    def switches(text, entity_id):
        return connected.ask(text)["calls"] == [f"turn_on {entity_id}"]

    house.install("switch.pump", "Teichpumpe", "Terrasse", "off", {})
    house.add_alias("switch.pump", "Springbrunnen")
    eventually(lambda: switches("Springbrunnen an", "switch.pump"))

    house.set_api(False)
    eventually(lambda: "Verbindung" in connected.ask("heller")["reply"])
    assert switches("Teichpumpe an", "switch.pump")

    house.expose("switch.pump", False)
    house.set_api(True)
    eventually(lambda: "Teichpumpe“ kenne ich nicht" in connected.ask("Teichpumpe an")["reply"])
    assert switches("heller", "light.ceiling 60")


@pytest.mark.parametrize(
    ("kind", "message"), [("wrong", "does not accept the token"), ("guest", "an administrator")]
)
def test_a_token_that_will_not_do(house, tmp_path, kind, message):
    token = house.guest_token if kind == "guest" else house.token[::-1]
    (file := tmp_path / "token").write_text(token + "\n")
    call = serve_command("--home-assistant", house.url, "--token-file", str(file))
    ended = subprocess.run(call, capture_output=True, text=True, timeout=120)
    assert ended.returncode == 1 and message in ended.stderr
    assert token not in ended.stderr and "Traceback" not in ended.stderr
