"""Model-written pairs of a good sentence and one with a single error of agreement.

In a template, `{good|bad}` is the word that differs, and each other pair of braces draws from a
table here. Nothing comes from the grammar or the lexicon under test.
"""

import random
import re
from collections.abc import Iterator

# Nominative singular, plural and dative plural. With its article, each shows its number.
_MEN = """Arzt Ärzte Ärzten, Gast Gäste Gästen, Koch Köche Köchen, Freund Freunde Freunden,
    Pilot Piloten Piloten, Autor Autoren Autoren, Sohn Söhne Söhnen, Bruder Brüder Brüdern,
    Nachbar Nachbarn Nachbarn, Student Studenten Studenten, Kunde Kunden Kunden,
    Lehrer Lehrer Lehrern, Bauer Bauern Bauern, Minister Minister Ministern,
    Richter Richter Richtern, Offizier Offiziere Offizieren, Architekt Architekten Architekten,
    Maler Maler Malern"""
_WOMEN = """Frau Frauen Frauen, Ärztin Ärztinnen Ärztinnen, Schwester Schwestern Schwestern,
    Tante Tanten Tanten, Tochter Töchter Töchtern, Lehrerin Lehrerinnen Lehrerinnen,
    Kollegin Kolleginnen Kolleginnen, Mutter Mütter Müttern, Sängerin Sängerinnen Sängerinnen"""
# Third person singular and plural.
_ALONE = """lacht lachen, singt singen, wartet warten, schläft schlafen, tanzt tanzen,
    arbeitet arbeiten, schweigt schweigen, lächelt lächeln, reist reisen, kocht kochen,
    weinte weinten, spielte spielten, schwimmt schwimmen, raucht rauchen, isst essen,
    redet reden, trinkt trinken, lebt leben, fliegt fliegen, streitet streiten, ruft rufen"""
_WITH_PERSON = """kennt kennen, liebt lieben, mag mögen, hasst hassen, bewundert bewundern,
    besucht besuchen, fragt fragen, trifft treffen, lobte lobten, grüßt grüßen"""
_WITH_OBJECT = """sucht suchen, kauft kaufen, liest lesen, findet finden, braucht brauchen,
    schrieb schrieben, holt holen, vergisst vergessen, bestellt bestellen, sah sahen"""
_PHRASES = {
    "thing": "den Brief, das Buch, die Zeitung, einen Roman, ein Heft, diesen Bericht, die Karten",
    "when": "heute, gestern, oft, am Abend, im Garten, jetzt, manchmal, nach dem Essen",
    "near": "neben, hinter, mit, bei, vor",
    "think": "Ich glaube, Er sagt, Wir wissen, Sie hofft, Es stimmt",
    "done": "gelacht, gewartet, gearbeitet, gesungen, geschlafen",
    "doing": "wartende, lachende, singende, die Musik liebende, im Garten spielende",
    "how": "müde, krank, freundlich, jung, zufrieden",
}

# S is the subject, and A the same with a participle. D and O are a person of the other number, in
# the dative and the nominative, and R agrees with O. V, T and P are verbs without an object, with
# a thing and with a person. A star marks the verb that is wrong in the bad sentence.
SUBJECT_AND_VERB = {
    "simple": "{S} {*V}.",
    "with an object": "{S} {*T} {thing}.",
    "after an adverbial": "{when} {*V} {S}.",
    "after the object": "{thing} {*T} {S}.",
    "question": "{*T} {S} {thing}?",
    "question word": "Warum {*V} {S}?",
    "clause with dass": "{think}, dass {S} {*V}.",
    "clause with an object": "{think}, dass {S} {thing} {*T}.",
    "clause in front": "Wenn {S} {*V}, gehen wir.",
    "across a preposition": "{S} {near} {D} {*V}.",
    "across a relative clause": "{S}, {who} {thing} {T}, {*V}.",
    "inside a relative clause": "{S}, {who} {when} {*V}, {V}.",
    "second predicate": "{S} {T} {thing} und {*V}.",
    "second predicate, long": "{S} {V} mit Kindern und {*T} {when} {thing}.",
    "second predicate, short": "{S} {V} und {*V}.",
    "across an object relative": "{S}, {whom} {O} {R}, {*V}.",
    "inside an object relative": "Der Mann, den {S} {*P}, lacht.",
    "after a participle": "{A} {*V}.",
    "across a genitive": "{S} des Königs {*V} {when}.",
    "after a person as object": "Diesen Mann {*P} {S}.",
    "perfect": "{S} {*hat haben} {when} {done}.",
    "modal": "{S} {*muss müssen} {when} arbeiten.",
    "passive": "{S} {*wurde wurden} {when} gefragt.",
    "copula": "{S} {*ist sind} {how}.",
    "particle verb": "{S} {*steht stehen} {when} auf.",
}
# The words of a table are in the order good, bad.
OTHERS = {
    "person": "{when} {ich:lache lachst|du:wartest wartet|wir:singen singt|ihr:schlaft schlafen}.",
    "joined subjects": "Der {man} und die {woman} {lachen lacht|warten wartet|singen singt}.",
    "reflexive": "{Ich beeile:mich sich|Du freust:dich sich|Wir schämen:uns sich} {when}.",
    "case of a reflexive": "{Ich bedanke:mich mir|Du irrst:dich dir|Ich ärgere:mich mir} {when}.",
    "relative pronoun": "Die {woman}, {die der|die das} {when} singt, ist {how}.",
    "article": "{when} kommt {die das|eine ein|diese dieser|meine mein} {woman}.",
    "adjective": "{Der:junge junger|Ein:junger junge|Mein:alter alten} {man} ist {how}.",
    "case after a verb": "Wir {helfen:der die|danken:der die|besuchen:die der} {woman}.",
    "case after a preposition": "Er geht {mit:der die|ohne:die der|zu:einer eine} {woman}.",
}
CONSTRUCTIONS = len(SUBJECT_AND_VERB) + len(OTHERS)


def pairs(count: int, rng: random.Random) -> Iterator[tuple[str, str, str]]:
    """`count` times each construction's name, a good sentence and a bad one."""
    for _ in range(count):
        for name, template in SUBJECT_AND_VERB.items():
            yield name, *_fill(template, _subject_and_verbs(template, rng), rng)
        for name, template in OTHERS.items():
            people = {"man": _row(_MEN, rng)[0], "woman": _row(_WOMEN, rng)[0]}
            yield name, *_fill(template, {key: (w, w) for key, w in people.items()}, rng)


def _row(table: str, rng: random.Random) -> list[str]:
    return rng.choice(table.split(",")).split()


def _subject_and_verbs(template: str, rng: random.Random) -> dict[str, tuple[str, str]]:
    plural, male = rng.randrange(2), rng.randrange(2)
    article = "der" if male and not plural else "die"
    noun = _row(_MEN if male else _WOMEN, rng)[plural]
    same = {
        "S": f"{article} {noun}",
        "A": f"{article} {' '.join(_row(_PHRASES['doing'], rng))}{'n' * plural} {noun}",
        "D": f"der {_row(_WOMEN, rng)[0]}" if plural else f"den {_row(_MEN, rng)[2]}",
        "O": f"der {_row(_MEN, rng)[0]}" if plural else f"die {_row(_MEN, rng)[1]}",
        "R": _row(_WITH_PERSON, rng)[not plural],
        "who": article,
        "whom": article.replace("der", "den"),
    }
    words = {key: (text, text) for key, text in same.items()}
    for key in re.findall(r"{(\*[^}]+|[VT])}", template):
        table = {"V": _ALONE, "T": _WITH_OBJECT, "P": _WITH_PERSON}.get(key.lstrip("*"), key[1:])
        forms = _row(table, rng)
        words[key] = (forms[plural], forms[plural ^ key.startswith("*")])
    return words


def _fill(template: str, words: dict[str, tuple[str, str]], rng: random.Random) -> list[str]:
    good, bad = "", ""
    for number, piece in enumerate(re.split(r"{([^}]+)}", template)):
        both = (piece, piece)
        if number % 2 and piece in _PHRASES:
            both = (" ".join(_row(_PHRASES[piece], rng)),) * 2
        elif number % 2:
            both = words.get(piece) or _choice(piece, rng)
        good, bad = good + both[0], bad + both[1]
    return [text[0].upper() + text[1:] for text in (good, bad)]


def _choice(options: str, rng: random.Random) -> tuple[str, str]:
    """One of `partner:good bad|...`. A personal pronoun follows its verb."""
    partner, _, forms = rng.choice(options.split("|")).rpartition(":")
    order = "{1} {0}" if partner in ("ich", "du", "wir", "ihr") else "{0} {1}"
    good, bad = (order.format(partner, form).strip() for form in forms.split())
    return good, bad
