"""The bundled command grammars: de/digits, en/coffee and de/home."""

import json
import re
from itertools import islice

import pytest

from hybrid._manifest import read_manifest
from hybrid.cli.commands._parse import describe
from hybrid.language.grammar._loading import grammar_from_text, load_grammar
from hybrid.language.grammar._meanings import Refusal
from hybrid.language.text._numbers import number_words
from hybrid.parsing._parser import parse, parse_text
from hybrid.parsing.generating._generation import generate
from hybrid.pipeline._results import typed_result

LISTS = {
    "area": ["Küche", "Großes Bad", {"text": "Hobbyraum", "value": "hobby"}],
    "floor": ["Keller"],
    "name": [
        {"text": "Leselampe", "domain": "light"},
        {"text": "Rollo links", "domain": "cover"},
        {"text": "Kellertür", "domain": "lock"},
        {"text": "Luke", "domain": "binary_sensor"},
        {"text": "Sonos", "domain": "media_player"},
        {"text": "Hamburg", "domain": "weather"},
        {"text": "Anna", "domain": "person"},
        {"text": "Robbi", "domain": "vacuum"},
        {"text": "Baumarkt", "domain": "todo"},
        "Zorbel",
    ],
}

# Text | intent without its Hass | slots, and the keys `scope` and `ask`
COMMANDS = """
Mach bitte in der Küche die Lampen an | TurnOn | area=Küche domain=light
Könntest du mal das Küchenlicht ausmachen? | TurnOff | area=Küche domain=light
Licht aus im großen Bad | TurnOff | area=Großes_Bad domain=light
Hobbyraum Ventilator an | TurnOn | area=hobby domain=fan
Zorbel einschalten | TurnOn | name=Zorbel
öffne den Zorbel | TurnOn | name=Zorbel
lass die Markise runter | TurnOff | domain=cover device_class=awning
schließ die Kellertür ab | TurnOn | name=Kellertür
Kellertür öffnen | TurnOff | name=Kellertür
Leselampe auf 35 % | LightSet | name=Leselampe brightness=35
dimm den Keller auf 5 | LightSet | floor=Keller brightness=5
mach die Leselampe türkis | LightSet | name=Leselampe color=turquoise
Leselampe auf 3.200K | LightSet | name=Leselampe temperature=3200
Leselampe auf 1900 Kelvin | LightSet | name=Leselampe temperature=1900
stell die Küchenheizung auf 21,5 °C | ClimateSetTemperature | area=Küche temperature=21.5
Wie hoch ist die Temperatur des großen Bades? | ClimateGetTemperature | area=Großes_Bad
setze die Position des Rollos links auf 100% | SetPosition | name=Rollo_links position=100
Jalousien auf die Hälfte | SetPosition | domain=cover device_class=blind position=50
Lautstärke vom Sonos auf 40 | SetVolume | name=Sonos volume_level=40
Pause | MediaPause |
spiel die Musik in der Küche weiter | MediaUnpause | area=Küche
ein Lied zurück auf dem Sonos | MediaPrevious | name=Sonos
stell einen Eiertimer auf 7 Minuten | StartTimer | name=Eier minutes=7
Timer für eine Dreiviertelstunde | StartTimer | minutes=45
Timer zweieinhalb Minuten | StartTimer | seconds=150
Timer 1 Stunde 1 Minute | StartTimer | hours=1 minutes=1
lösch meinen Tee Timer | CancelTimer | name=Tee
verlängere den 10 Minuten Timer um 2 Minuten | IncreaseTimer | start_minutes=10 minutes=2
schreib bitte grüne Bohnen auf den Einkaufszettel | ShoppingListAddItem | item=grüne_Bohnen
setz Blaulicht auf die Liste | ShoppingListAddItem | item=Blaulicht
Wie wird das Hamburger Wetter? | GetWeather | name=Hamburg
den Wievielten haben wir heute | GetCurrentDate |
kannst du mir die Uhrzeit sagen | GetCurrentTime |
ist das Rollo links offen | GetState | name=Rollo_links state=open
ist die Luke offen | GetState | name=Luke state=on
ist die Kellertür offen | GetState | name=Kellertür state=unlocked
ist Anna in der Schule | GetState | name=Anna state=Schule
vergiss es | Nevermind |
alle Lichter aus | TurnOff | domain=light scope=house
mach überall das Licht aus | TurnOff | domain=light scope=house
alle Lichter hier aus | TurnOff | domain=light
alle Lichter im Keller aus | TurnOff | domain=light floor=Keller
mach hier in der Küche das Licht an | TurnOn | domain=light area=Küche
mach in der Küche das Küchenlicht an | TurnOn | domain=light area=Küche
schließ hier die Tür auf | TurnOff | domain=lock scope=here
Küche Leselampe an | TurnOn | name=Leselampe area=Küche
Licht Küche Keller an | TurnOn | domain=light area=Küche floor=Keller
mach mal eben das Licht an danke | TurnOn | domain=light
Markise einfahren | TurnOff | domain=cover device_class=awning
fahr die Markise aus | TurnOn | domain=cover device_class=awning
Rollo links stopp | StopMoving | name=Rollo_links
stopp den Rollladen in der Küche | StopMoving | domain=cover device_class=shutter area=Küche
schließ das Rollo links zu 30 Prozent | SetPosition | name=Rollo_links position=70
öffne das Rollo links zu 30 Prozent | SetPosition | name=Rollo_links position=30
schließ das Rollo links auf 30 Prozent | SetPosition | name=Rollo_links position=30
heller | LightSetRelative | brightness_step=up
dimm die Leselampe 10 Prozent runter | LightSetRelative | name=Leselampe brightness_step=-10
dimm die Leselampe auf 10 Prozent runter | LightSet | name=Leselampe brightness=10
zwei Grad wärmer | ClimateSetTemperatureRelative | temperature_step=2
dreh die Heizung 3 Grad runter | ClimateSetTemperatureRelative | temperature_step=-3
erhöhe die Temperatur um ein halbes Grad | ClimateSetTemperatureRelative | temperature_step=0.5
erhöhe die Temperatur auf 22 Grad | ClimateSetTemperature | temperature=22
mach den Sonos etwas leiser | SetVolumeRelative | name=Sonos volume_step=down
Lautstärke um 10 erhöhen | SetVolumeRelative | volume_step=10
Ton aus | MediaPlayerMute |
Stummschaltung am Sonos aufheben | MediaPlayerUnmute | name=Sonos
Ventilator in der Küche auf 50 Prozent | FanSetSpeed | area=Küche percentage=50
starte Robbi | VacuumStart | name=Robbi
schick den Sauger zurück zur Basis | VacuumReturnToBase |
lass Robbi die Küche saugen | VacuumCleanArea | name=Robbi area=Küche
mäh den Rasen | LawnMowerStartMowing |
beende den Mähvorgang | LawnMowerDock |
packt Butter auf die Liste | ShoppingListAddItem | item=Butter
wir müssen Butter auf die Liste setzen | ShoppingListAddItem | item=Butter
lösche die Äpfel auf meiner Liste | ShoppingListCompleteItem | item=Äpfel
setz Schrauben auf die Liste Baumarkt | ListAddItem | item=Schrauben name=Baumarkt
hak Schrauben auf der Baumarkt Liste ab | ListCompleteItem | item=Schrauben name=Baumarkt
lösch Schrauben aus der Liste Baumarkt | ListRemoveItem | item=Schrauben name=Baumarkt
sag allen das Essen ist fertig | Broadcast | message=das_Essen_ist_fertig
welche Lampen sind an | GetState | domain=light state=on ask=which scope=house
ist das Licht an | GetState | domain=light state=on
ist hier ein Fenster offen | GetState | device_class=window state=open ask=any
ist jemand zu Hause | GetState | domain=person state=home ask=any
wie feucht ist es im Keller | GetState | domain=sensor device_class=humidity floor=Keller
"""


@pytest.fixture(scope="module")
def home():
    return load_grammar("de/home", lists=LISTS)


def meaning(grammar, text):
    found = parse_text(grammar, text)
    return found and found.meaning


@pytest.mark.parametrize("line", COMMANDS.strip().splitlines())
def test_home_commands(home, line):
    text, intent, written = (part.strip() for part in line.split("|"))
    slots = {
        key: float(value) if value[-1].isdigit() else value.replace("_", " ")
        for key, value in (slot.split("=") for slot in written.split())
    }
    beside = {key: slots.pop(key) for key in ("scope", "ask") if key in slots}
    assert meaning(home, text) == {"intent": f"Hass{intent}", "slots": slots, **beside}


@pytest.mark.parametrize(
    "text",
    [
        "schalte das Licht nicht aus",
        "lösche nicht den Timer",
        "setze keine Milch auf die Liste",
        "öffne die Leselampe",
        "Leselampe auf 21 Grad",
        "Leselampe auf 150 Prozent",
        "Küche auf 20",
        "schalte das Licht",
        "schalte die Stehlampe an",
        "dimm das Licht 30 Prozent",
        "heiz die Küche 2 Grad auf",
        "ändere die Temperatur 2 Grad",
        "fahr das Rollo links 30 Prozent runter",
        "mach das Rollo links zu 30 Prozent",
        "Ventilator auf 2",
        "stell einen Timer für 8 Minuten und schalte den Sonos aus",
        "stell einen Timer für 5 Minuten und einen für 10 Minuten",
        "verkürze den Timer auf 2 Minuten",
        "mach den Sonos aus und setz Butter auf die Einkaufsliste",
        "ist Butter auf der Einkaufsliste",
    ],
)
def test_home_refuses_what_it_cannot_mean(home, text):
    assert parse_text(home, text) is None


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("mach im Hobbyraum das Licht in der Küche an", "zwei Orte"),
        ("Küchenlicht aus im Hobbyraum", "zwei Orte"),
        ("lösch im Hobbyraum den Küchentimer", "zwei Orte"),
        ("ist im Hobbyraum das Licht in der Küche an", "zwei Orte"),
        ("Sonos pausieren am Zorbel", "zwei Geräte"),
        ("Kellertür auf?", "eine Frage"),
        ("Licht aus?!", "eine Frage"),
    ],
)
def test_home_refuses_with_a_reason_of_its_own(home, text, reason):
    result = typed_result(home, text)
    assert (result.status, result.meaning, result.alternatives) == ("rejected", None, ())
    assert reason in result.reason
    assert describe(home, text)["status"] == "rejected"


def test_a_grammar_can_extend_home_with_slots_of_its_own():
    grammar = grammar_from_text("""
        :- include('de/home'). :- start(utterance).
        regular(lüft). verbs(air, [lüft]).
        field(air) --> whereabouts:Place ==> {intent: 'Air', slots: Place + {minutes: 5}}.
    """)
    expected = {"intent": "Air", "slots": {"area": "Küche", "minutes": 5}}
    assert meaning(grammar, "kannst du die Küche lüften?") == expected


def test_home_has_rooms_and_devices_without_lists():
    found = meaning(load_grammar("de/home"), "schalte die Stehlampe im Flur an")
    assert found == {"intent": "HassTurnOn", "slots": {"name": "Stehlampe", "area": "Flur"}}


def test_every_home_sentence_has_an_intent_and_plain_slots(home):
    for words in islice(generate(home, seed=1, max_words=12), 300):
        found = parse(home, words).meaning
        if isinstance(found, Refusal):
            continue
        assert set(found) - {"scope", "ask"} == {"intent", "slots"}, words
        assert found["intent"].startswith("Hass"), words
        assert all(isinstance(value, str | int | float) for value in found["slots"].values()), words


def test_home_assistant_sentences(shared):
    grammar = load_grammar("de/home", lists=shared / "text/home-lists.json")
    lines = (shared / "text/home-dev.jsonl").read_text(encoding="utf-8").splitlines()
    rows = list(map(json.loads, lines))
    right = sum(as_published(meaning(grammar, row["text"])) == row["meaning"] for row in rows)
    assert right > 0.98 * len(rows)


def as_published(found):
    """The published questions name no domain, and the published meanings have no further keys."""
    if not isinstance(found, dict):
        return None
    slots = dict(found["slots"])
    if found["intent"] == "HassGetState":
        slots.pop("domain", None)
    return {"intent": found["intent"], "slots": slots}


def test_numbers_in_words_and_digits():
    grammar = grammar_from_text(
        ":- include('de/numbers'). :- compounds. n --> below_hundred ; hundreds ; thousands."
    )
    for number in [*range(130), *range(130, 10_000, 97), 1000, 1001, 1100, 9999]:
        assert meaning(grammar, str(number)) == number
        assert meaning(grammar, *number_words(number, "de")) == number


def test_digits():
    grammar = load_grammar("de/digits")
    assert meaning(grammar, "null acht eins fünf zwo") == "08152"
    assert meaning(grammar, "4711") == "4711"
    assert meaning(grammar, "zwölf") is None


def test_coffee_takes_each_option_once_in_any_order():
    grammar = load_grammar("en/coffee")
    slots = {"size": "medium", "roast": "medium roast", "coffeeDrink": "iced coffee"}
    for text in (
        "brew a medium medium roast iced coffee",
        "I’d like a medium roast medium iced coffee",
    ):
        assert meaning(grammar, text) == {"intent": "orderDrink", "slots": slots}
    assert meaning(grammar, "brew a small large latte") is None
    assert meaning(grammar, "brew a latte with milk and cream") is None


def test_coffee_gives_the_meanings_of_the_benchmark(shared):
    grammar = load_grammar("en/coffee")
    folder = shared / "corpora/en/coffee-dev"
    patterns = re.findall(r'"\[brew.*an\] (.*)"', (folder / "context.yaml").read_text())
    by_slots = {}
    for pattern in patterns:
        by_slots.setdefault(frozenset(re.findall(r":(\w+)", pattern)), []).append(pattern)
    for utterance in read_manifest(folder):
        slots = utterance.meaning["slots"]
        for pattern in by_slots[frozenset(slots)]:
            text = re.sub(r"\$\w+:(\w+)", r"{\1}", pattern).format(**slots)
            assert meaning(grammar, f"can I get a {text}") == utterance.meaning


def test_a_room_in_the_plural_needs_a_plural_article():
    grammar = load_grammar("de/home")
    assert parse_text(grammar, "Licht in den Kinderzimmern an")
    assert not parse_text(grammar, "schalte das Licht in der Küchen ein")
