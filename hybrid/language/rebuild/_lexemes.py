"""Finding the nouns, names, adjectives and adverbs in the sources."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from hybrid.language.lexicon._principal_parts import (
    StemClasses,
    adjective_stems,
    genitive_classes,
    noun_stems,
)
from hybrid.language.lexicon._stems import NO_PREFIX, Prefix
from hybrid.language.lexicon._word_forms import Feature, one_or_set
from hybrid.language.rebuild._sources import GERMAN_WORD, Sources


@dataclass
class Lexeme:
    lemma: str  # without prefixes
    stems: StemClasses  # none for an uninflected word
    features: dict[str, Feature] = field(default_factory=dict)
    prefix: Prefix = NO_PREFIX
    # Below 1 for a kind of word that is seldom meant when its spelling has another reading.
    plausibility: float = 1.0
    yields_to_noun: bool = False
    frequency: float = 0.0


_GENDERS = {"m": "masc", "f": "fem", "n": "neut"}
_NAME_TAGS = {"Vorname": "first_name", "Nachname": "surname", "Toponym": "place"}
_NAME_GLOSSES = {
    "first_name": re.compile(r"^[^|]{0,40}[Vv]orname|\| [^|]{0,20}licher Vorname"),
    "surname": re.compile(r"(?:^|\| )[^|]{0,30}(?:Familienname|Nachname)"),
    "place": re.compile(
        r"^[^|]{0,50}\b(?:\w*[Ss]tadt|Gemeinde|Ort|Ortsteil|Dorf|\w*[Ss]taat|Land|Bundesland|Insel"
        r"|Region|Provinz|Fluss|Kontinent) (?:in|im|von|an|am|der|des|auf)\b"
    ),
}
_NAME_SENSE = re.compile(
    r"[Vv]orname|Familienname|Nachname|(?:[Ss]tadt|[Ss]taat|Land|land|Insel|Fluss|Kontinent)\b"
)
_PLAUSIBILITY = {"first_name": 0.7, "surname": 0.2, "place": 0.5, "other": 0.3}
_IRREGULAR_ADJECTIVES = {
    "gut": ("gute", "besser", "beste"),
    "hoch": ("hohe", "höher", "höchste"),
    "groß": ("große", "größer", "größte"),
    "nah": ("nahe", "näher", "nächste"),
    "viel": ("viele", "", "meiste"),
}
_LAST_BACK_VOWEL = re.compile(r"(?<![aeä])[aou](?=[^aeiouäöü]*$)")


def nouns_and_names(sources: Sources) -> Iterator[Lexeme]:
    nouns: dict[str, list[Lexeme]] = {}
    names: dict[str, dict[str, Feature]] = {}
    for row in sources.noun_rows():
        lemma, tags = row["lemma"][0], row["pos"][0].split(",")
        if sources.is_respelling(lemma) or {"Affix", "Gebundenes Lexem"} & set(tags):
            continue
        kinds = [_NAME_TAGS[tag] for tag in tags if tag in _NAME_TAGS]
        plural_only = "nominativ plural" in row and "nominativ singular" not in row
        is_name = bool(kinds or "Eigenname" in tags) and not plural_only
        if is_name:
            names.setdefault(lemma, {}).setdefault(kinds[0] if kinds else "other", _gender(row))
        # One entry may hold both: die Sonne.
        has_plural = "nominativ plural" in row and kinds in ([], ["place"])
        if not is_name or (has_plural and not is_mainly_name(lemma, sources)):
            noun = _noun(lemma, tags, row, sources)
            # Wiktionary puts the main sense first.
            homographs = nouns.setdefault(noun.lemma, [])
            noun.plausibility *= 0.8 ** len(homographs)
            if all((noun.stems, noun.features) != (n.stems, n.features) for n in homographs):
                homographs.append(noun)
    for lemma, homographs in nouns.items():
        if not (len(lemma) > 3 and lemma.isupper() and lemma.capitalize() in nouns):
            yield from homographs
    yield from _names(sources, names, set(nouns))


def _names(
    sources: Sources, names: dict[str, dict[str, Feature]], nouns: set[str]
) -> Iterator[Lexeme]:
    """Those of german-nouns, by kind with their gender, and those that only a gloss tells of."""
    for word, gloss in sources.glosses.items():
        if word[0].isupper():
            kinds = [kind for kind, pattern in _NAME_GLOSSES.items() if pattern.search(gloss)]
            for kind in kinds:
                if kind != "place" or word not in nouns:
                    names.setdefault(word, {}).setdefault(kind, None)
    for kind, gender, spellings in sources.extra_names:
        for spelling in spellings.split():
            names.setdefault(spelling, {})[kind] = gender or None
    for lemma, genders in names.items():
        for kind, gender in genders.items():
            found = name(lemma, kind, gender or _gender_of_name(lemma, kind, sources))
            found.yields_to_noun = kind != "first_name" and not is_mainly_name(lemma, sources)
            if not (kind == "other" and lemma in nouns):
                yield found


def is_mainly_name(word: str, sources: Sources) -> bool:
    """Whether Wiktionary's first sense is that of a name."""
    return bool(_NAME_SENSE.search(sources.glosses.get(word, "").partition("|")[0]))


def name(lemma: str, kind: str, gender: Feature = None) -> Lexeme:
    features = {"Kind": kind} | ({"Gender": gender} if gender else {})
    return Lexeme(lemma, {lemma: {"name"}}, features, plausibility=_PLAUSIBILITY[kind])


def _gender(row: dict[str, list[str]]) -> Feature:
    genders = [_GENDERS[gender] for gender in row.get("genus", ()) if gender in _GENDERS]
    return one_or_set(genders) if genders else None


def _gender_of_name(lemma: str, kind: str, sources: Sources) -> Feature:
    if kind != "first_name":
        return "neut" if kind == "place" else None
    gloss = sources.glosses.get(lemma, "")
    genders = [g for g, word in (("masc", "männlich"), ("fem", "weiblich")) if word in gloss]
    return genders[0] if len(genders) == 1 else None


def _noun(lemma: str, tags: list[str], row: dict[str, list[str]], sources: Sources) -> Lexeme:
    if "adjektivische Deklination" in tags:
        stem = re.sub("e[rs]?$", "", lemma)
        return Lexeme(f"{stem}e", {stem: {"adjectival"}}, plausibility=0.7)
    gender = _gender(row)
    genitives = [g for g in row.get("genitiv singular", ()) if genitive_classes(lemma, g)]
    plurals = [form for form in row.get("nominativ plural", ()) if GERMAN_WORD.fullmatch(form)]
    if not genitives and ("nominativ singular" in row or not plurals):
        genitives = [f"{lemma}s" if gender != "fem" and f"{lemma}s" in sources.ipa else lemma]
    if not gender and not plurals and lemma.endswith("sch"):  # languages
        gender = "neut"
    stems = noun_stems(lemma, genitives, plurals)
    is_short_form = "Abkürzung" in tags or lemma.isupper()
    features = {"Gender": gender} if gender else {}
    return Lexeme(lemma, stems, features, plausibility=0.4 if is_short_form else 1.0)


def adjectives(sources: Sources) -> Iterator[Lexeme]:
    """The glossed lower-case words that Wiktionary declines."""
    for lemma in sources.glosses:
        if lemma.islower() and (parts := _adjective_parts(lemma, sources)):
            stems = adjective_stems(lemma, *parts)
            for declined in _declined_forms(lemma, sources)[1:]:
                stems.setdefault(declined[:-1], set()).add("attributive")
            yield Lexeme(lemma, stems)


def _declined_forms(lemma: str, sources: Sources) -> list[str]:
    stems = (re.sub("e([lr])$", r"\1", lemma), lemma, lemma.removesuffix("e"))
    # Teure, but saubere: the short stem is the usual one only after a diphthong and in -el.
    ordered = stems if lemma.endswith(("el", "euer", "auer")) else stems[::-1]
    return [f"{stem}e" for stem in dict.fromkeys(ordered) if is_declined(stem, sources)]


def is_declined(stem: str, sources: Sources) -> bool:
    return f"{stem}em" in sources.ipa and (f"{stem}e" in sources.ipa or f"{stem}es" in sources.ipa)


def _adjective_parts(lemma: str, sources: Sources) -> tuple[str, str, str] | None:
    if lemma in _IRREGULAR_ADJECTIVES:
        return _IRREGULAR_ADJECTIVES[lemma]
    declined = _declined_forms(lemma, sources)
    if not declined or len(lemma) < 3:
        return None
    plain = declined[0][:-1]
    stems = (_LAST_BACK_VOWEL.sub(lambda v: "äöü"["aou".index(v[0])], plain), plain, lemma)
    comparatives = (f"{stem}er" for stem in stems if f"{stem}ere" in sources.ipa)
    superlatives = (stem + end for stem in stems for end in ("ste", "este"))
    comparative = next(comparatives, "")
    superlative = next((form for form in superlatives if f"{form}m" in sources.ipa), "")
    return declined[0], comparative, superlative


def leftovers(
    sources: Sources, found: list[Lexeme], taken: set[str], uncapitalised: set[str]
) -> Iterator[Lexeme]:
    """What has no paradigm yet: adjectives with no bare form (letzte), adverbs, nouns, names.

    `taken` holds the lower-case forms of the lexemes `found` so far, and `uncapitalised` those
    that are not of a noun or name.
    """
    lemmas = {"".join(lexeme.prefix) + lexeme.lemma for lexeme in found}
    declined = list(_unglossed_adjectives(sources, uncapitalised))
    lemmas |= {stem + end for new in declined for stem in new.stems for end in ("", "e", "er")}
    yield from declined
    yield from _adverbs_and_nouns(sources, found, taken, lemmas)


def _unglossed_adjectives(sources: Sources, taken: set[str]) -> Iterator[Lexeme]:
    for form in sources.ipa:
        stem = form[:-2]
        if form.endswith("em") and form.islower() and form not in taken and len(stem) > 2:
            is_word = is_declined(stem, sources) and not sources.is_respelling(stem)
            if is_word and not stem.endswith("end"):
                bare = {"predicative"} if stem in sources.ipa and stem not in taken else set()
                lemma = stem if bare else f"{stem}e"
                yield Lexeme(lemma, {stem: {"attributive", *bare}})


def _adverbs_and_nouns(
    sources: Sources, found: list[Lexeme], taken: set[str], lemmas: set[str]
) -> Iterator[Lexeme]:
    models = _nouns_by_ending(found)
    countable = {
        noun.lemma for noun in found if any("plural" in str(c) for c in noun.stems.values())
    }
    listed_nouns = dict.fromkeys(sources.wikidata_nouns)
    for word in sources.glosses | listed_nouns:
        if (
            word in lemmas
            or len(word) < 2
            or not sources.count(word)
            or sources.is_respelling(word)
        ):
            continue
        if word.islower() and word in sources.glosses:
            # Not the pronoun frau or the interjection krach, beside a noun that has a plural.
            if word.capitalize() not in countable:
                yield Lexeme(word, {}, plausibility=0.9)
        elif word.lower() not in taken and word[0].isupper():
            if word not in sources.ipa and sources.compound_phones(word):
                continue  # The word grammar will find the same parts.
            plain = _genderless_noun(word) if word in listed_nouns else name(word, "other")
            yield _noun_by_analogy(word, models, sources) or plain
        elif word in sources.glosses and word in listed_nouns and len(word) > 4:
            # A noun spelled like a form of another word: der Wagen.
            yield from filter(None, [_noun_by_analogy(word, models, sources)])


def _genderless_noun(word: str) -> Lexeme:
    return Lexeme(word, noun_stems(word, [word if word[-1] in "esßxz" else f"{word}s"], []))


def _nouns_by_ending(lexemes: list[Lexeme]) -> dict[str, Lexeme]:
    """For each ending of a noun, the shortest noun that has it: best, the ending itself."""
    nouns = (noun for noun in lexemes if "Gender" in noun.features and "Kind" not in noun.features)
    models: dict[str, Lexeme] = {}
    for noun in sorted(nouns, key=lambda noun: len(noun.lemma)):
        for cut in range(len(noun.lemma) - 2):
            models.setdefault(noun.lemma[cut:].lower(), noun)
    return models


def _noun_by_analogy(word: str, models: dict[str, Lexeme], sources: Sources) -> Lexeme | None:
    """A noun that inflects like its last part, or like a rhyme that Wiktionary's forms bear out."""
    endings = [word[cut:] for cut in range(len(word) - 2) if word[cut:] in models]
    heads = [end for end in endings if len(end) > 3 and len(models[end].lemma) == len(end)]
    # The word may itself be the last part of a known compound.
    whole = models.get(word.lower())
    if whole and len(whole.lemma) > len(word) + 2 > 6:
        heads.insert(0, word.lower())
    for ending in heads[:1] or endings[:1]:
        model, front = models[ending], word[: -len(ending)]
        cut = len(model.lemma) - len(ending)
        stems = {
            (front + stem[cut:].lower() if front else stem[cut:].capitalize()): classes
            for stem, classes in model.stems.items()
        }
        has_plural = any(
            stem + end in sources.ipa for stem in stems for end in ("e", "en", "n", "nen")
        )
        if (
            heads
            or has_plural
            or word.endswith(("ung", "heit", "keit", "ismus", "tät", "chen", "lein"))
        ):
            return Lexeme(word, stems, model.features)
    return None
