"""The German lexicon: size, coverage, inflection against UniMorph, readings against a treebank."""

import argparse
import gzip
from collections import Counter
from collections.abc import Iterator

from _common import CpuTimer, shared

from hybrid.language.lexicon._lexicon import Lexicon, load_lexicon
from hybrid.language.lexicon._word_forms import Feature, WordForm
from hybrid.language.text._words import tokenize

TREEBANK_KINDS = {"NOUN": ("noun", "adjectival_noun"), "VERB": ("verb",), "ADJ": ("adjective",)}


def lines(name: str) -> list[str]:
    return gzip.decompress(shared("text", name).read_bytes()).decode().splitlines()


def allows(feature: Feature, value: Feature) -> bool:
    if isinstance(value, tuple):
        same_shape = isinstance(feature, tuple) and len(feature) >= len(value)
        return same_shape and all(map(allows, feature, value))
    return feature is None or (value in feature if type(feature) is frozenset else value == feature)


def unimorph_term(tags: str) -> Feature:
    match tags.lower().split(";"):
        case ["n", case, number]:
            return ("noun", case, number)
        case ["v", "imp", number, _]:
            return ("verb", ("imp", number))
        case ["v", mood, number, person, tense]:
            tense, mood = {"prs": "pres", "pst": "past"}[tense], {"sbjv": "subj"}.get(mood, mood)
            return ("verb", ("fin", int(person), number, tense, mood))
        case _:
            return ("verb", "inf")


def size(lexicon: Lexicon, _: int) -> None:
    morphology = lexicon.morphology
    stems = list(morphology.stems)
    forms = {
        form.word
        for stem in stems
        for prefix in stem.uses
        for form in morphology.generate(stem, prefix)
        if " " not in form.word
    }
    lemmas = {stem.lemma_with(prefix) for stem in stems for prefix in stem.uses}
    print(f"{len(stems):,} stems, {len(lemmas):,} lemmas, {len(forms):,} distinct forms")


def coverage(lexicon: Lexicon, errors: int) -> None:
    for name in ("commonvoice-de.txt.gz", "tatoeba-de.txt.gz"):
        counts = Counter(tokenize(" ".join(lines(name))))
        with CpuTimer() as timer:
            unknown = Counter({word: n for word, n in counts.items() if not lexicon.analyse(word)})
        listed = sum(n for word, n in counts.items() if not is_derived(word, lexicon))
        print(
            f"{name}: {1 - unknown.total() / counts.total():.2%} of {counts.total():,} words"
            f" ({listed / counts.total():.2%} without compounding),"
            f" {1 - len(unknown) / len(counts):.1%} of {len(counts):,} distinct ones;"
            f" {timer.seconds / len(counts) * 1e3:.2f} ms a distinct word"
        )
        print(*(f"{word}:{n}" for word, n in unknown.most_common(errors)), end="\n" * bool(errors))


def is_derived(word: str, lexicon: Lexicon) -> bool:
    """Whether the word is unknown, or known only by a split into other words."""
    forms = lexicon.analyse(word)
    return not any(not form.stem for form in forms) and not (
        forms and lexicon.morphology.analyse(word)
    )


def unimorph(lexicon: Lexicon, errors: int) -> None:
    rows = [line.split("\t") for line in lines("unimorph-de-dev.tsv.gz") if line]
    paradigms = {lemma: lexicon.inflect(lemma) for lemma in {row[0] for row in rows}}
    tried, wrong, offered = Counter(), [], 0
    for lemma, gold, tags in rows:
        term = unimorph_term(tags)
        paradigm = [f for f in paradigms[lemma] if f.lemma == lemma and f.kind == term[0]]
        if paradigm:
            tried[term[0]] += 1
            ours = {form.spelling for form in paradigm if allows(form.category, term)}
            offered += len(ours)
            if gold not in ours:
                wrong.append((term[0], lemma, tags, gold, sorted(ours)))
    missed = Counter(error[0] for error in wrong)
    print(
        f"unimorph-de-dev: {1 - len(wrong) / tried.total():.2%} right of the {tried.total():,} rows"
        f" whose lemma we have (of {len(rows):,}); {offered / tried.total():.2f} forms a row;",
        ", ".join(f"{kind}s {1 - missed[kind] / n:.2%}" for kind, n in tried.items()),
        f"; {sum(not error[-1] for error in wrong)} of {len(wrong)} misses are empty cells",
    )
    for error in wrong[:: max(1, len(wrong) // errors)] if errors else ():
        print(*error[1:])


def treebank_tokens() -> Iterator[tuple[str, str, str]]:
    for line in lines("ud-german-gsd-dev.conllu.gz"):
        cells = line.split("\t")
        if len(cells) == 10 and cells[3] in TREEBANK_KINDS and cells[1].isalpha():
            yield cells[1], cells[2], cells[3]


def treebank(lexicon: Lexicon, errors: int) -> None:
    total, among, first, wrong = 0, 0, 0, Counter()
    for word, _, tag in treebank_tokens():
        if word.lower() not in lexicon.function_words:
            forms: tuple[WordForm, ...] = lexicon.analyse(word) or lexicon.guess(word)
            fits = [form.kind in TREEBANK_KINDS[tag] for form in forms]
            total, among, first = total + 1, among + any(fits), first + fits[0]
            wrong.update(() if any(fits) else [f"{word}/{tag}"])
    print(
        f"ud-german-gsd-dev: of {total:,} nouns, verbs and adjectives, {among / total:.1%} have the"
        f" treebank's word class among their readings and {first / total:.1%} as the cheapest"
    )
    print(*(word for word, _ in wrong.most_common(errors)), end="\n" * bool(errors))


def pronunciation(lexicon: Lexicon, errors: int) -> None:
    """Against Wiktionary, on every 40th form that it transcribes. Needs the `lexicon` extra."""
    from hybrid._files import bundled
    from hybrid.language.rebuild._sources import Sources

    sources = Sources(bundled("lexicon", "de", "supplement.txt"))
    common = set(lexicon.common_words())
    tried, wrong = Counter(), []
    for form in list(sources.ipa)[::40]:
        group = "common" if form.lower() in common else "rare" if lexicon.knows(form) else "guessed"
        tried[group] += 1
        if sources.phones(form) not in lexicon.pronounce(form):
            wrong.append((group, form, sources.phones(form), lexicon.pronouncer.canonical(form)))
    missed = Counter(error[0] for error in wrong)
    shares = (f"{1 - missed[group] / n:.1%} of {n:,} {group}" for group, n in tried.items())
    print("forms with Wiktionary's phones:", ", ".join(shares))
    rare = [error for error in wrong if error[0] == "rare"]
    for _, form, theirs, ours in rare[:: max(1, len(rare) // errors)] if errors else ():
        print(form, "".join(theirs), "".join(ours))


def main() -> None:
    parts = {part.__name__: part for part in (size, coverage, unimorph, treebank, pronunciation)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--errors", type=int, default=0, metavar="N", help="show N errors of each")
    arguments = parser.parse_args()
    with CpuTimer() as timer:
        lexicon = load_lexicon("de")
        lexicon.analyse("häusern")
    print(f"loading and the first analysis: {timer.seconds:.2f} s")
    for name in arguments.only:
        parts[name](lexicon, arguments.errors)


if __name__ == "__main__":
    main()
