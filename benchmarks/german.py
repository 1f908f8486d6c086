"""Whether `de/sentences` judges and understands typed German as a linguist would.

Each sentence is given as written, and again bare: in lower case and without punctuation. Work on
the grammar with --develop, which prints the mistakes, and takes only the open half of the treebank.
"""

import argparse
import random
import re
import statistics
from collections import Counter
from functools import cache
from pathlib import Path

from _agreement_pairs import CONSTRUCTIONS, pairs
from _common import CpuTimer, print_table, shared
from _treebank import read_treebank, wrong_roles
from sentences import held_out, lines, share

from hybrid._cache import settle_heap
from hybrid.cli.commands._parse import describe
from hybrid.language.grammar._loading import load_grammar
from hybrid.language.text._words import spoken_words
from hybrid.parsing._parser import accepts, parse_text

JUDGEMENTS = Path(__file__).parents[1] / "tests" / "grammars" / "german" / "judgements.txt"
UNREAD = Path(__file__).parent / "unread"


@cache
def grammar():
    return load_grammar("de/sentences")


def bare(text):
    return re.sub(r"[,;:!?\"„“]|\.$", "", text.lower())


FORMS = {"as written": str, "bare": bare}


def lemmas(form):
    return {str(reading.lemma) for reading in grammar().lexicon.analyse(form)}


def roles(options):
    treebank = list(read_treebank(shared("text", "ud-german-gsd-dev.conllu.gz")))
    halves = {"open": treebank[::2]} | ({} if options.develop else {"unread": treebank[1::2]})
    for name, half in halves.items():
        chosen = [each for each in half if each.length <= options.words and each.has_verb]
        for form, write in FORMS.items():
            parsed, right = [], []
            for sentence in chosen:
                best = parse_text(grammar(), write(sentence.text))
                wrong = wrong_roles(sentence, best.meaning, lemmas) if best else ["no parse"]
                parsed.append(bool(best))
                right.append(not wrong)
                if wrong and options.develop and write is str:
                    print(*wrong, "|", sentence.text, "|", best and outline(best.meaning))
            yield share(f"{name} half, {form}: parsed", parsed)
            yield share(f"{name} half, {form}: with the right roles", right)


def outline(meaning):
    """A meaning in one short line."""
    if isinstance(meaning, list):
        return "[" + ", ".join(map(outline, meaning)) + "]"
    if not isinstance(meaning, dict):
        return str(meaning)
    hidden = ("tense", "mood", "number", "determiner", "type")
    parts = (f"{key[:4]}={outline(value)}" for key, value in meaning.items() if key not in hidden)
    return "{" + re.sub("(head|rela)=", "", " ".join(parts)) + "}"


def agreement(options):
    drawn = list(
        pairs(options.size // CONSTRUCTIONS, random.Random(options.seed + options.develop))
    )
    for form, write in FORMS.items():
        outcomes, missed = [], Counter()
        for name, good, bad in drawn:
            taken = [parse_text(grammar(), write(text)) for text in (good, bad)]
            outcomes.append(bool(taken[0]) and not taken[1])
            missed[name] += not outcomes[-1]
            if options.develop and not outcomes[-1]:
                print(form, "|", *((bad, outline(taken[1].meaning)) if taken[0] else ("!", good)))
        yield share(f"{form}: the good one parsed, the bad one refused", outcomes)
        yield f"{form}: most often wrong", "", dict((+missed).most_common(3))


def clams(options):
    rows = [row.split("\t") for row in lines("clams-de.tsv.gz")]
    both = list(zip(rows[::2], rows[1::2], strict=True))
    outcomes = [
        all(bool(parse_text(grammar(), text)) == (label == "True") for _, label, text in pair)
        for pair in random.Random(options.seed).sample(both, options.size)
    ]
    yield share("the good one parsed, the bad one refused", outcomes)


def items(path):
    """Each item's text, and whether it is German."""
    marked = (line.lstrip("?") for line in path.read_text("utf-8").splitlines())
    return [(line.lstrip("*"), line[0] != "*") for line in marked if line and line[0] != "#"]


def judgements(options):
    """The rules were written with the tests' items in view, and without the others."""
    path = JUDGEMENTS if options.develop else UNREAD / "constructions.txt"
    for form, write in FORMS.items():
        outcomes = {True: [], False: []}
        for text, is_good in items(path):
            best = parse_text(grammar(), write(text))
            outcomes[is_good].append(bool(best) == is_good)
            if options.develop and bool(best) != is_good and write is str:
                print(text, best and (best.weight, outline(best.meaning)))
        yield share(f"{form}: good items accepted", outcomes[True])
        yield share(f"{form}: bad items refused", outcomes[False])


def learners(options):
    for form, write in FORMS.items():
        reports = [describe(grammar(), write(text)) for text, _ in items(UNREAD / "learners.txt")]
        yield share(f"{form}: refused", [each["status"] != "understood" for each in reports])
        mended = [': try "' in (each["reason"] or "") for each in reports]
        yield share(f"{form}: refused with a mended sentence", mended)


def coverage(options):
    """Good sentences as they were written, where a likelier neighbour may get one refused."""
    for name in ("tatoeba", "commonvoice"):
        pool = held_out(f"{name}-de.txt.gz", options.develop)
        taken, outvoted = [], []
        for text in random.Random(options.seed).sample(pool, options.size):
            taken.append(bool(parse_text(grammar(), text)))
            outvoted.append(not taken[-1] and accepts(grammar(), spoken_words(text, "de")))
            if options.develop and outvoted[-1]:
                print(text, "|", describe(grammar(), text)["reason"])
        yield share(f"{name}: parsed", taken)
        yield share(f"{name}: refused, though the bare words have a parse", outvoted)


def refusals(options):
    """Long sentences with two words swapped, answered as `hybrid parse` does."""
    rng, seconds = random.Random(options.seed), []
    pool = [line.split() for line in lines("klexikon-de.txt.gz")]
    for words in rng.sample([w for w in pool if 13 <= len(w) <= 20], options.size // 5):
        first, second = rng.sample(range(1, len(words) - 1), 2)
        words[first], words[second] = words[second], words[first]
        with CpuTimer() as timer:
            report = describe(grammar(), " ".join(words))
        settle_heap()
        if report["status"] != "understood":
            seconds.append(timer.seconds)
            if options.develop:
                print(f"{timer.seconds:.2f}", *words, "|", report["reason"])
    yield "median time to refuse", len(seconds), f"{statistics.median(seconds):.2f} s"
    yield "refused within 0.5 s", len(seconds), f"{sum(each <= 0.5 for each in seconds)}"
    yield "longest time to refuse", len(seconds), f"{max(seconds):.2f} s"


def main():
    measures = (roles, agreement, clams, judgements, learners, coverage, refusals)
    tables = {each.__name__: each for each in measures}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="+", choices=tables)
    parser.add_argument("--size", type=int, default=500, help="about so many pairs")
    parser.add_argument("--words", type=int, default=12, help="the longest treebank sentences")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--develop", action="store_true", help="list mistakes")
    options = parser.parse_args()
    for name in options.tables:
        print_table((name.capitalize(), "Items", "Result"), list(tables[name](options)))


if __name__ == "__main__":
    main()
