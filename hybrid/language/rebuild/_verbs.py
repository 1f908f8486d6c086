"""Finding the verbs: Wiktionary's forms decide, and ablaut proposes the strong stems."""

import re
from collections import Counter
from collections.abc import Iterator

from hybrid.acoustic._phones import Pronunciation
from hybrid.language.lexicon._principal_parts import VerbParts, present_stem, verb_stems, weak_parts
from hybrid.language.lexicon._stems import Prefix
from hybrid.language.lexicon._word_forms import Feature, one_or_set
from hybrid.language.rebuild._lexemes import Lexeme, is_declined
from hybrid.language.rebuild._sources import Sources

INSEPARABLE: dict[str, Pronunciation] = {
    prefix: tuple(phones.split())
    for prefix, phones in {
        **{"be": "b @", "emp": "E m p", "ent": "E n t", "er": "E 6", "ge": "g @", "miss": "m I s"},
        **{"ver": "f E 6", "zer": "ts E 6", "durch": "d U 6 C", "hinter": "h I n t 6"},
        **{"über": "y: b 6", "um": "U m", "unter": "U n t 6", "voll": "f O l"},
        **{"wider": "v i: d 6", "wieder": "v i: d 6"},
    }.items()
}
_PRODUCTIVE = 10  # verbs with a particle
# Second conjugations, of which ablaut knows only the first. Model-written.
_ALSO = {
    root: VerbParts(*parts)
    for root, *parts in map(
        str.split,
        (
            "backen bäckt buk büke backen",
            "beginnen beginnt begann begönne begonnen",
            "bewegen bewegt bewog bewöge bewogen",
            "brauchen braucht brauchte bräuchte braucht",
            "gewinnen gewinnt gewann gewönne gewonnen",
            "helfen hilft half hälfe holfen",
            "saugen saugt sog söge sogen",
            "schaffen schafft schuf schüfe schaffen",
            "schleifen schleift schliff schliffe schliffen",
            "schwören schwört schwor schwöre schworen",
            "stehen steht stand stände standen",
            "weben webt wob wöbe woben",
            "wenden wendet wandte wendete wandt",
        ),
    )
}


def verbs(sources: Sources) -> list[Lexeme]:
    found = list(_conjugated_in_wiktionary(sources))
    return found + list(_further_particle_verbs(found, sources))


def _further_particle_verbs(found: list[Lexeme], sources: Sources) -> Iterator[Lexeme]:
    """Those of whose infinitive, with and without zu, only wordfreq knows."""
    particles = Counter(verb.prefix.particle for verb in found if verb.prefix.particle)
    productive = [particle for particle, count in particles.items() if count >= _PRODUCTIVE]
    known = {"".join(verb.prefix) + verb.lemma for verb in found}
    for verb in (verb for verb in found if not verb.prefix.particle):
        base = verb.prefix.inseparable + verb.lemma
        for particle in productive:
            is_new = particle + base not in known and sources.count(particle + base)
            if is_new and sources.count(f"{particle}zu{base}"):
                known.add(particle + base)
                prefix = verb.prefix._replace(particle=particle)
                features = {"Auxiliary": _auxiliary(prefix, verb.lemma, sources)}
                yield Lexeme(verb.lemma, verb.stems, features, prefix)


def _conjugated_in_wiktionary(sources: Sources) -> Iterator[Lexeme]:
    infinitives = {word for word in sources.ipa if _is_infinitive(word, sources)}
    splits = {
        infinitive: list(_splits(infinitive, infinitives, sources))
        for infinitive in sorted(infinitives)
    }
    proposals: dict[str, dict[VerbParts, None]] = {}
    for readings in splits.values():
        for prefix, root in readings:
            known = proposals.setdefault(root, {weak_parts(root): None})
            known.update((parts, None) for parts in _proposed(prefix, root) if _fits(parts, root))
    for readings in splits.values():
        for prefix, root in readings:
            if root != "sein" and (stems := _stems(prefix, root, list(proposals[root]), sources)):
                yield Lexeme(root, stems, {"Auxiliary": _auxiliary(prefix, root, sources)}, prefix)


def _is_infinitive(word: str, sources: Sources) -> bool:
    if not word.islower() or not word.endswith(("en", "ln", "rn", "tun")) or len(word) < 3:
        return False
    stem, ipa = present_stem(word), sources.ipa
    has_participle = f"{word}d" in ipa or f"{word}de" in ipa
    is_conjugated = f"{stem}t" in ipa or f"{stem}et" in ipa
    evidence = has_participle + is_conjugated + (word in sources.glosses and f"{stem}e" in ipa)
    is_verb = evidence > 1 and (has_participle or f"{stem}est" in ipa or f"{stem}st" in ipa)
    return is_verb and not sources.is_respelling(word)


def _splits(verb: str, infinitives: set[str], sources: Sources) -> Iterator[tuple[Prefix, str]]:
    """A verb may be both separable and not: übersetzen."""
    cuts = [cut for cut in range(2, len(verb) - 2) if _is_separable(verb, cut, sources)]
    if cuts:
        words = [cut for cut in cuts if verb[:cut] in sources.ipa]
        particle, rest = verb[: (words or cuts)[-1]], verb[(words or cuts)[-1] :]
        inseparable, root = _inseparable(rest, infinitives, sources)
        yield Prefix(particle, inseparable), root
        if particle in INSEPARABLE:
            yield Prefix("", particle), rest
    else:
        inseparable, root = _inseparable(verb, infinitives, sources)
        yield Prefix("", inseparable), root


def _is_separable(verb: str, cut: int, sources: Sources) -> bool:
    particle, rest = verb[:cut], verb[cut:]
    if particle == "miss" or not re.search("[aeiouäöüy].*n", present_stem(rest) + "n"):
        return False
    return f"{particle}zu{rest}" in sources.ipa or (
        rest in sources.glosses and f"{particle}ge{weak_parts(rest).participle}" in sources.ipa
    )


def _inseparable(verb: str, infinitives: set[str], sources: Sources) -> tuple[str, str]:
    for prefix, phones in INSEPARABLE.items():
        root = verb.removeprefix(prefix)
        if root != verb and root in infinitives:
            heard = sources.phones(verb)
            if not heard or heard[: len(phones)] == phones:
                return prefix, root
    return "", verb


def _proposed(prefix: Prefix, root: str) -> Iterator[VerbParts]:
    """What ablaut makes of the verb with and without its prefixes."""
    import ablaut

    if root in _ALSO:
        yield _ALSO[root]
    for front in ("", prefix.inseparable, "".join(prefix)):
        try:
            table = ablaut.conjugate(front + root)
        except ValueError:
            continue
        finite = (table.present[2], table.preterite[2], table.konjunktiv2[2])
        # ablaut may split where we do not: "schreibt unter", "lernt kennen".
        joined = ("".join(reversed(form.split())).removeprefix(front) for form in finite)
        present, past, subjunctive = joined
        participle = table.past_participle.removeprefix(front)
        if participle.startswith("geg" if root.startswith("ge") else "ge"):
            participle = participle[2:]
        yield VerbParts(present, past, subjunctive, participle)
        # The ge that ablaut puts after a prefix that is in truth inseparable.
        if len(split := finite[1].split()) == 2 and root.startswith(split[1]):
            yield VerbParts(
                present, past, subjunctive, participle.replace(f"{split[1]}ge", split[1], 1)
            )


def _fits(parts: VerbParts, root: str) -> bool:
    """Whether no prefix that ablaut reads otherwise is left on the parts."""
    return root == "essen" or all(p[:1] == root[0] and len(p) < len(root) + 3 for p in parts)


def _stems(
    prefix: Prefix, root: str, proposals: list[VerbParts], sources: Sources
) -> dict[str, set[str]]:
    front, weak = "".join(prefix), weak_parts(root)
    augments = [""] if prefix.inseparable else ["ge", ""]

    def participle_evidence(parts: VerbParts, augment: str) -> int:
        form = prefix.particle + augment + prefix.inseparable + parts.participle
        # With no ge, the bare participle looks like a finite form and proves nothing.
        return 2 * is_declined(form, sources) + (form in sources.ipa and bool(augment))

    def has_past(parts: VerbParts) -> bool:
        endings = ("st", "t") if parts.past.endswith("e") else ("",)
        return any(front + parts.past + ending in sources.ipa for ending in endings)

    def evidence(parts: VerbParts) -> int:
        return 2 * has_past(parts) + max(participle_evidence(parts, a) for a in augments)

    most = max(map(evidence, proposals))
    fitting = [p for p in proposals if evidence(p) == most or (has_past(p) and evidence(p) > 2)]
    if not any(map(has_past, fitting)):
        fitting = fitting[-1:]
    augment = max(augments, key=lambda a: max(participle_evidence(p, a) for p in fitting))
    if not any(participle_evidence(parts, augment) for parts in fitting):
        if prefix.inseparable and _is_separable(front + root, len(front), sources):
            return {}
        unstressed = root.endswith("ieren") or not sources.ipa.get(root, "ˈ").startswith("ˈ")
        augment = "" if unstressed else augment
    is_modal = any(not parts.present.endswith("t") for parts in fitting)
    if len(fitting) > 1 and weak in fitting and (is_modal or not has_past(weak)):
        fitting.remove(weak)
    stems = verb_stems(root, fitting)
    if not augment and not prefix.inseparable:
        for classes in stems.values():
            if any(name.startswith("participle") for name in classes):
                classes.add("no_ge")
    return stems


def _auxiliary(prefix: Prefix, root: str, sources: Sources) -> Feature:
    """From supplement.txt, for the verb itself or else without its particle; or from ablaut."""
    import ablaut

    infinitive = "".join(prefix) + root
    if infinitive in sources.auxiliaries:
        return sources.auxiliaries[infinitive]
    if prefix.inseparable == "be":
        return "haben"
    # A particle may make a verb of motion transitive: einen Wagen zurückfahren.
    if sources.auxiliaries.get(prefix.inseparable + root, "haben") != "haben":
        return one_or_set(("haben", "sein"))
    try:
        return ablaut.conjugate(infinitive).auxiliary
    except ValueError:
        return "haben"
