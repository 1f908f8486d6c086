"""The stems of a user's one-line entry. What the line leaves out is taken to be regular."""

import re
from collections.abc import Callable

from hybrid.acoustic._phones import Pronunciation
from hybrid.language.lexicon._lexicon_file import GENDERS, NAME_KINDS, Headword
from hybrid.language.lexicon._morphology import Morphology
from hybrid.language.lexicon._principal_parts import (
    StemClasses,
    VerbParts,
    adjective_stems,
    genitive_classes,
    noun_stems,
    present_stem,
    verb_stems,
    weak_parts,
)
from hybrid.language.lexicon._stems import NO_PREFIX, Prefix, Stem, Use
from hybrid.language.lexicon._valency import with_optional_objects
from hybrid.language.lexicon._word_forms import Feature, one_or_set
from hybrid.language.pronunciation._phonology import before_vowel

Guess = Callable[[str], Pronunciation]
_Description = tuple[StemClasses, dict[str, Feature]]

_FREQUENCY = 6.0
_TAKES_NO_GE = re.compile(r"(?:be|emp|ent|er|miss|ver|zer).*[aeiouäöüy].*e[lr]?n|.{3,}ieren")
_LAST_VOWEL_LETTERS = re.compile(r"[aeiouäöüy]+(?=[^aeiouäöüy]*$)")


def add_headword(entry: Headword, morphology: Morphology, guess: Guess) -> list[Stem]:
    """Put the stems of an entry into the stem lexicon."""
    particle, _, lemma = entry.spelling.rpartition("|")
    describe = {"noun": _noun, "name": _name, "adjective": _adjective, "verb": _verb}[entry.kind]
    if entry.kind != "name":
        lemma = lemma[0].upper() + lemma[1:] if entry.kind == "noun" else lemma.lower()
    classes, features = describe(lemma, entry)
    prefix = Prefix(particle.lower()) if particle else NO_PREFIX
    if prefix.particle not in morphology.particles:
        morphology.particles[prefix.particle] = guess(prefix.particle)
    base, phones = _base(lemma, entry, morphology.particles[prefix.particle], guess)
    stems = [
        Stem(
            spelling,
            before_vowel(spelling, phones if spelling == base else guess(spelling)),
            frozenset(stem_classes),
            lemma,
            {prefix: Use(_FREQUENCY, features)},
        )
        for spelling, stem_classes in classes.items()
    ]
    for stem in stems:
        morphology.stems.add(stem)
    return stems


def _base(
    lemma: str, entry: Headword, particle: Pronunciation, guess: Guess
) -> tuple[str, Pronunciation]:
    """The stem that the entry's phones tell about, and its phones."""
    phones = entry.phones or guess(lemma)
    if not phones:
        raise entry.fail("no pronunciation can be guessed: give one as /phones/", entry.spelling)
    if entry.kind != "verb":
        return lemma, phones
    if entry.phones and phones[: len(particle)] == particle:
        phones = phones[len(particle) :]
    stem = present_stem(lemma)
    ending = ("@", "n") if lemma == f"{stem}en" and phones[-2:] == ("@", "n") else ("n",)
    if len(phones) <= len(ending):
        raise entry.fail("give the phones of the whole infinitive", "/")
    return stem, phones[: -len(ending)]


def _flags(entry: Headword, values: tuple[str, ...]) -> Feature:
    given = [value for value in values if value in entry.fields]
    return one_or_set(given) if given else None


def _listed(entry: Headword, name: str, default: str) -> list[str]:
    """The forms of an option, which may be several with commas, or `none`."""
    forms = entry.fields.get(name, default).split(",")
    if name in entry.fields and not all(form.isalnum() for form in forms):
        raise entry.fail(f"{name}= takes whole word forms, or none", f"{name}=")
    return [] if forms == ["none"] else forms


def _single(entry: Headword, name: str, default: str) -> str:
    forms = _listed(entry, name, default)
    if len(forms) > 1:
        raise entry.fail(f"{name}= takes one form: give the other a line of its own", f"{name}=")
    return "".join(forms).lower()


def _classes(entry: Headword, name: str) -> dict[str, Feature]:
    if name not in entry.fields:
        return {}
    return {name.capitalize(): one_or_set(entry.fields[name].split(","))}


def _noun(lemma: str, entry: Headword) -> _Description:
    gender = _flags(entry, GENDERS)
    if gender is None:
        raise entry.fail("a noun needs its gender: masc, fem or neut", "noun")
    genitive = "" if gender == "fem" else "es" if lemma[-1] in "sßxz" else "s"
    genitives, plurals = (
        [
            lemma + form[len(lemma) :]
            if form.lower().startswith(lemma.lower())
            else form.capitalize()
            for form in _listed(entry, name, lemma + ending)
        ]
        for name, ending in (("genitive", genitive), ("plural", _plural_ending(lemma, gender)))
    )
    if not genitives or not all(genitive_classes(lemma, form) for form in genitives):
        raise entry.fail(f"the genitive must be {lemma}, perhaps with an ending", "genitive=")
    return noun_stems(lemma, genitives, plurals), {"Gender": gender, **_classes(entry, "class")}


def _plural_ending(lemma: str, gender: Feature) -> str:
    if lemma[-1] in "aiouy" and not lemma.endswith(("ei", "au")):
        return "s"
    if lemma.endswith(("el", "er", "e")):
        return "n" if gender == "fem" or lemma.endswith("e") else ""
    if gender == "fem":
        return "nen" if lemma.endswith("in") else "en"
    return "" if lemma.endswith(("en", "lein")) else "e"


def _name(lemma: str, entry: Headword) -> _Description:
    features = {"Gender": _flags(entry, GENDERS), "Kind": _flags(entry, NAME_KINDS) or "other"}
    return {lemma: {"name"}}, features


def _adjective(lemma: str, entry: Headword) -> _Description:
    stem = re.sub(r"(?<=[^aeiou])el$", "l", lemma.removesuffix("e") or lemma)
    declined = _single(entry, "declined", f"{stem}e")
    needs_e = re.search(r"(?:[dtsßxz]|(?<!i)sch)$", lemma)
    comparative = _single(entry, "comparative", declined and f"{declined}r")
    usual = lemma.removesuffix("e") + ("este" if needs_e and stem == lemma else "ste")
    superlative = _single(entry, "superlative", comparative and usual).removesuffix("n")
    for name, form, ending in (
        ("declined", declined, "e"),
        ("comparative", comparative, "er"),
        ("superlative", superlative, "te"),
    ):
        if form and not form.endswith(ending):
            raise entry.fail(f"{name}= must end in -{ending}", f"{name}=")
    return adjective_stems(lemma, declined, comparative, superlative), {}


def _verb(lemma: str, entry: Headword) -> _Description:
    if not lemma.endswith("n") or len(lemma) < 3:
        raise entry.fail("a verb is entered as its infinitive", entry.spelling)
    weak = weak_parts(lemma)
    particle = entry.spelling.rpartition("|")[0].lower()
    augment = "" if _TAKES_NO_GE.fullmatch(lemma) else "ge"
    present, past, participle = (
        _single(entry, name, default).removeprefix(particle if name in entry.fields else "")
        for name, default in (
            ("present", weak.present),
            ("past", weak.past),
            ("participle", augment + weak.participle),
        )
    )
    subjunctive = _single(entry, "subjunctive", _subjunctive(past)).removeprefix(particle)
    takes_ge = participle.startswith("geg" if lemma.startswith("ge") else "ge")
    parts = VerbParts(present, past, subjunctive, participle[2:] if takes_ge else participle)
    classes = verb_stems(lemma, [parts])
    if not all(parts) or not all(classes):
        raise entry.fail("a principal part is too short to be a form of this verb", entry.spelling)
    for stem_classes in classes.values():
        stem_classes.update(() if takes_ge else ("no_ge",))
    auxiliary = _flags(entry, ("haben", "sein")) or "haben"
    valency = {key: with_optional_objects(own) for key, own in _classes(entry, "valency").items()}
    return classes, {"Auxiliary": auxiliary, **valency}


def _subjunctive(past: str) -> str:
    if past.endswith("e"):
        return past
    umlauts = {"a": "ä", "o": "ö", "u": "ü"}
    return _LAST_VOWEL_LETTERS.sub(lambda vowel: umlauts.get(vowel[0], vowel[0]), past) + "e"
