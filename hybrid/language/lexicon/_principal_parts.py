"""From the forms that a dictionary lists for a word to its stems and their classes."""

import re
from collections.abc import Iterable
from typing import NamedTuple

# The classes of the word grammar, by the spelling of the stem.
StemClasses = dict[str, set[str]]

_WITHOUT_UMLAUT = str.maketrans("äöüÄÖÜ", "aouAOU")
_GENITIVES = {
    "": ("invariant",),
    "s": ("singular", "genitive_s"),
    "es": ("singular", "genitive_es"),
    "ses": ("singular", "genitive_ses"),
    "ens": ("singular", "genitive_ens"),
    "n": ("weak_n",),
    "en": ("weak_en",),
    "ns": ("weak_ns",),
}
_PLURAL_ENDINGS = ("", "e", "er", "n", "en", "s", "nen", "se")
_NEEDS_E = re.compile(r"(?:[dt]|(?:[^aeiouäöüylrhmn]|ch)[mn])$")


class VerbParts(NamedTuple):
    """The third person singular in three tenses, and the participle without ge-."""

    present: str
    past: str
    subjunctive: str
    participle: str


def _collect(pairs: Iterable[tuple[str, Iterable[str]]]) -> StemClasses:
    stems: StemClasses = {}
    for stem, classes in pairs:
        stems.setdefault(stem, set()).update(classes)
    return stems


def genitive_classes(lemma: str, genitive: str) -> tuple[str, ...]:
    """Nothing if `genitive` is not `lemma` with an ending."""
    return _GENITIVES.get(genitive[len(lemma) :], ()) if genitive.startswith(lemma) else ()


def noun_stems(lemma: str, genitives: Iterable[str], plurals: Iterable[str]) -> StemClasses:
    singular = ((lemma, genitive_classes(lemma, genitive)) for genitive in genitives)
    stems = _collect((*singular, *(_plural_stem(lemma, plural) for plural in plurals)))
    return {stem: classes for stem, classes in stems.items() if classes}


def _plural_stem(lemma: str, plural: str) -> tuple[str, list[str]]:
    for ending in _PLURAL_ENDINGS:
        stem = plural.removesuffix(ending)
        same = stem.translate(_WITHOUT_UMLAUT) == lemma.translate(_WITHOUT_UMLAUT)
        if plural.endswith(ending) and same:
            return stem, [f"plural_{ending or 0}"]
    if plural.endswith("en") and len(plural) > 3:
        return plural[:-2], ["plural_en"]
    return plural, ["plural_0"]


def adjective_stems(lemma: str, declined: str, comparative: str, superlative: str) -> StemClasses:
    """The parts are those of `hoch, hohe, höher, höchste`; any may be empty."""
    pairs = [
        (lemma, ["predicative"]),
        (declined[:-1], ["attributive"]),
        (comparative[:-2], ["comparative"]),
    ]
    stems = {stem for stem, _ in pairs}
    endings = [end for end in ("st", "est", "t") if superlative.endswith(f"{end}e")]
    if endings:
        usual = endings[0] if len(superlative) > len("meiste") else "t"
        ending = next((end for end in endings if superlative[: -len(end) - 1] in stems), usual)
        pairs.append((superlative[: -len(ending) - 1], [f"superlative_{ending}"]))
    return _collect(pair for pair in pairs if pair[0])


def present_stem(infinitive: str) -> str:
    """Sag in sagen, sammel in sammeln, tu in tun and knie in knien."""
    only_n = not infinitive.endswith("en") or infinitive.endswith("knien")
    return infinitive[: -1 if only_n else -2]


def weak_parts(infinitive: str) -> VerbParts:
    stem = present_stem(infinitive)
    with_t = stem + ("et" if _NEEDS_E.search(stem) else "t")
    return VerbParts(with_t, f"{with_t}e", f"{with_t}e", with_t)


def verb_stems(infinitive: str, variants: Iterable[VerbParts]) -> StemClasses:
    """The stems of a verb without prefixes, which may conjugate in several ways."""
    stem = present_stem(infinitive)
    pairs = [(stem, ["present_n" if infinitive == f"{stem}n" else "present"])]
    if infinitive.endswith(("eln", "ern")):
        pairs.append((stem[:-2] + stem[-1], ["contracted"]))
    weak = weak_parts(infinitive)
    for parts in variants:
        pairs += _present_stems(stem, parts.present, weak.present)
        if parts.past == weak.past:
            pairs.append((stem, ["weak_past"]))
            if parts.subjunctive != weak.past:
                pairs.append((parts.subjunctive.removesuffix("e"), ["subjunctive"]))
        else:
            is_mixed = parts.past.endswith(("te", "de"))
            pairs.append(
                (parts.past[:-1], ["mixed_past"]) if is_mixed else (parts.past, ["strong_past"])
            )
            if parts.subjunctive != parts.past or is_mixed:
                pairs.append((parts.subjunctive.removesuffix("e"), ["subjunctive"]))
        if parts.participle == weak.participle:
            pairs.append((stem, ["participle_t"]))
        elif parts.participle.endswith("en") and not parts.participle.endswith("ien"):
            pairs.append((parts.participle[:-2], ["participle_en"]))
        else:
            pairs.append((parts.participle, ["participle_0"]))
    return _collect(pairs)


def _present_stems(stem: str, third: str, regular: str) -> list[tuple[str, list[str]]]:
    if third == regular:
        return [(stem, ["regular", "imperative"])]
    if third.endswith("d"):  # werden
        second = (f"{third[:-1]}st", ["second_singular"])
        return [(stem, ["changing", "imperative"]), second, (third, ["third_singular"])]
    if not third.endswith("t"):
        return [(stem, ["modal_plural"]), (third, ["modal"])]
    changed = third if stem.endswith("t") else third[:-1]
    # The change to i holds in the imperative too (gib), and the umlaut does not (fahr).
    if changed.count("i") > stem.count("i"):
        return [(stem, ["changing"]), (changed, ["changed", "bare_imperative"])]
    return [(stem, ["changing", "imperative"]), (changed, ["changed"])]
