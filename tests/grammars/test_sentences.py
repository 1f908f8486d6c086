"""`de/sentences` against a school grammar's tables and against model-written sentences."""

from itertools import permutations, product

import pytest

from hybrid.language.grammar._loading import load_grammar
from hybrid.parsing._parser import accepts, parse


@pytest.fixture(scope="module")
def grammar():
    return load_grammar("de/sentences")


@pytest.fixture(scope="module")
def takes(grammar):
    return lambda text: accepts(grammar, text.lower().split())


@pytest.fixture(scope="module")
def read(grammar):
    def read(text):
        result = parse(grammar, text.lower().split())
        assert result is not None, text
        return result

    return read


GOOD = """
Der Hund schläft
Gestern hat sie dem Kind ein Buch gegeben
Das Buch hatte ihm niemand zurückgegeben
Morgen wird der Brief geschrieben werden müssen
Das Haus ist im letzten Jahr verkauft worden
Hier wird nicht geraucht
Ihm wurde sofort geholfen
Er hätte früher kommen sollen
Ich weiß dass er früher hätte kommen sollen
Gelesen habe ich den Roman noch nicht
Sie ruft ihre Mutter jeden Abend an
Er hat vergessen die Tür abzuschließen
Es ist gefährlich in diesem Fluss zu schwimmen
Wir sparen um ein Haus zu kaufen
Lass mich dir helfen
Ich habe ihn singen hören
Der Fehler ist leicht zu finden
Sie scheint zu schlafen
Wir beeilen uns
Mir ist kalt
Es kamen viele Gäste
Das sind meine Schwestern
Sie ist Ärztin
Wir gedenken der Opfer
Er nannte mich einen Lügner
Wem gehört der rote Mantel
Wie viele Äpfel hast du gekauft
Mit welchem Zug seid ihr gekommen
Was für ein Auto fährt er
Mach bitte das Fenster zu
Setzen Sie sich
Der Mann dem ich geholfen habe ist mein Nachbar
Die Frau mit deren Sohn er spielt wohnt hier
Ich habe das Buch gelesen das du mir geschenkt hast
Wenn es regnet bleiben wir zu Hause
Hätte ich Zeit käme ich mit
Er sagt sie sei krank
Ich frage mich ob er kommt
Je mehr er liest desto klüger wird er
Anna und ich gehen ins Kino
Er kam nach Hause und kochte eine Suppe
Sie will den Wagen waschen und ihn verkaufen
Wir kaufen Brot Butter und Käse
Weder der Vater noch die Mutter wussten es
Das Dach des alten Hauses ist undicht
Annas Bruder fährt zur Schule
Mein Freund Peter trinkt ein Glas Wasser
Herr Müller ist drei Jahre älter als ich
Die im Garten spielenden Kinder sind laut
Einer der Männer läuft am schnellsten
Ich habe nichts Neues gehört
Beim Essen spricht man nicht
Heute Abend essen wir um halb acht
Was ist gestern passiert
Hinzu kommen hohe Kosten
Die meisten von ihnen sind der Meinung dass es reicht
Ja das stimmt
Guten Morgen
"""

BAD = """
Der Hund schlafen
Du schläft
Die Kinder ist müde
Anna und ich geht ins Kino
Der Lehrer mit den Büchern lachen laut
Der Mann singt und tanzen die ganze Nacht
Ich fahre mit den Mann
Das große Frau kommt
Ich sehe ein großer Hund
Ich helfe den Mann
Ich sehe dem Mann
Er schläft den Hund
Ich beeile sich
Wir beeilen ihn
Ich kaufe Tisch
Er hat gekommen
Er ist geschlafen
Er kann gekommen
Er will zu kommen
Gestern ich habe geschlafen
Ich habe gekauft ein Buch
Ich weiß dass er hat geschlafen
Er anruft seine Mutter
Heute kommt morgen er
Er gibt ihm nicht es
Der Mann die dort steht lacht
Die Frau dem ich helfe lacht
Er geht zum Schule
Ich schlafen
Nicht kommt er
"""


@pytest.mark.parametrize("text", GOOD.strip().splitlines())
def test_takes_and_capitalises(read, text):
    assert read(text).text == text


@pytest.mark.parametrize("text", BAD.strip().splitlines())
def test_refuses(takes, text):
    assert not takes(text)


DECLENSION = {
    "für": """den alten Hund, die alte Lampe, das alte Dorf, die alten Hunde,
        einen alten Hund, eine alte Lampe, ein altes Dorf""",
    "mit": """dem alten Hund, dem alten Hunde, der alten Lampe, dem alten Dorf, den alten Hunden,
        einem alten Hund, einem alten Hunde, einer alten Lampe, einem alten Dorf""",
}
ARTICLES = ["der", "die", "das", "den", "dem", "des", "ein", "eine", "einen", "einem", "einer"]


@pytest.mark.parametrize("preposition", DECLENSION)
def test_declension_is_exactly_the_table(takes, preposition):
    adjectives = ["alte", "alten", "alter", "altes", "altem"]
    nouns = ["Hund", "Lampe", "Dorf", "Hunde", "Hunden"]
    phrases = [" ".join(words) for words in product(ARTICLES, adjectives, nouns)]
    taken = {phrase for phrase in phrases if takes(f"{preposition} {phrase} arbeite ich")}
    assert taken == {phrase.strip() for phrase in DECLENSION[preposition].split(",")}


def test_subject_and_verb_agree(takes):
    table = {"ich": "bin", "du": "bist", "er": "ist", "wir": "sind", "ihr": "seid"}
    taken = {pair for pair in product(table, table.values()) if takes(" ".join(pair) + " ein Team")}
    assert taken == set(table.items())


def test_any_order_of_arguments_means_the_same(read):
    arguments = ["der Lehrer", "dem Kind", "den Apfel"]
    meanings = [read(f"{a} gibt {b} {c}").meaning for a, b, c in permutations(arguments)]
    meanings += [read(f"gibt {a} {b} {c}").meaning for a, b, c in permutations(arguments)]
    for meaning in meanings:
        roles = [meaning[role]["head"] for role in ("subject", "indirect_object", "object")]
        assert roles == ["Lehrer", "Kind", "Apfel"]


def test_the_finite_verb_stands_first_or_second(takes):
    for order in permutations(["der Arzt", "dem Kind", "den Apfel", "gibt"]):
        assert takes(" ".join(order)) == (order.index("gibt") < 2), order


def test_whole_meaning(read):
    assert read("Gestern hat die Frau dem Kind ein neues Buch geschenkt").meaning == {
        "type": "statement",
        "predicate": "schenken",
        "tense": "perfect",
        "mood": "indicative",
        "subject": {"head": "Frau", "number": "sg", "determiner": "der"},
        "indirect_object": {"head": "Kind", "number": "sg", "determiner": "der"},
        "object": {"head": "Buch", "number": "sg", "determiner": "ein", "modifiers": ["neu"]},
        "modifiers": ["gestern"],
    }


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Er kommt", {"type": "statement", "tense": "present", "mood": "indicative"}),
        ("Er kam", {"predicate": "kommen", "tense": "preterite"}),
        ("Er ist gekommen", {"predicate": "kommen", "tense": "perfect"}),
        ("Er war gekommen", {"predicate": "kommen", "tense": "pluperfect"}),
        ("Er wird kommen", {"predicate": "kommen", "tense": "future"}),
        ("Er wird gekommen sein", {"tense": "future", "aspect": "perfect"}),
        ("Er würde kommen", {"tense": "conditional", "mood": "subjunctive"}),
        ("Er komme", {"tense": "present", "mood": "subjunctive"}),
        ("Er wäre gekommen", {"tense": "pluperfect", "mood": "subjunctive"}),
        ("Er kommt nicht", {"negated": True}),
        ("Er kommt morgen an", {"predicate": "ankommen", "modifiers": ["morgen"]}),
        ("Er musste kommen", {"predicate": "kommen", "modals": ["müssen"], "tense": "preterite"}),
        ("Er wurde gesehen", {"predicate": "sehen", "voice": "passive", "tense": "preterite"}),
        ("Er ist gesehen worden", {"voice": "passive", "tense": "perfect"}),
        ("Er beeilt sich", {"predicate": "beeilen", "reflexive": True}),
        ("Er ist müde", {"predicate": "sein", "predicative": "müde"}),
        ("Kommt er", {"type": "question"}),
        ("Wen sieht er", {"type": "question", "object": {"head": "wer"}}),
        ("Komm", {"type": "command", "mood": "imperative"}),
        ("Kommen Sie", {"type": "command", "subject": {"head": "Sie"}}),
        ("Kennen Sie ihn", {"type": "question", "subject": {"head": "Sie"}}),
        ("Julia liebt Peter", {"subject": {"name": "Julia"}, "object": {"name": "Peter"}}),
    ],
)
def test_meaning(read, text, expected):
    meaning = read(text).meaning
    assert {key: meaning.get(key) for key in expected} == expected


def test_clauses_nest_in_the_meaning(read):
    meaning = read("Ich weiß dass der Hund der dort liegt schläft weil er müde ist").meaning
    known = meaning["object"]
    assert (meaning["predicate"], known["predicate"]) == ("wissen", "schlafen")
    assert known["subject"]["relatives"][0]["predicate"] == "liegen"
    (reason,) = known.get("modifiers") or meaning["modifiers"]
    assert (reason["relation"], reason["clause"]["predicative"]) == ("weil", "müde")


def test_an_unknown_word_is_taken_as_a_name(read):
    result = read("Gestern hat Xorblat angerufen")
    assert result.text == "Gestern hat Xorblat angerufen"
    assert result.meaning["subject"] == {"name": "Xorblat"}
