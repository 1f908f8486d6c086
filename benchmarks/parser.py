"""Parse counts and speed beside NLTK's chart parsers, and speed on the bundled grammars."""

import argparse
import gzip
import json
import os
import random
import statistics
import tempfile
import time

from _common import print_table, run_hybrid, shared

from hybrid.language.grammar._loading import load_grammar
from hybrid.language.text._words import tokenize
from hybrid.parsing._parser import accepts, parse, parse_text
from hybrid.parsing.explaining._diagnosis import diagnose

PUBLISHED = {"atis": "atis.cfg", "commandtalk": "commandtalk.cfg", "alvey": "alvey.fcfg"}
ARTICLES = ("der", "die", "das", "dem", "den", "des")
AGREEMENT = {"nominative", "genitive", "dative", "accusative", "number", "gender", "ending"}


def counted_sentences(name):
    lines = shared("grammars", "nltk", f"{name}_sentences.txt").read_text("latin-1").splitlines()
    pairs = [line.split(":", 1) for line in lines if line[:1].isdigit()]
    return [(int(count), words.split()) for count, words in pairs]


def timed(function, inputs):
    """The results, and the milliseconds that each took."""
    results, times = [], []
    for each in inputs:
        start = time.process_time()
        results.append(function(each))
        times.append(1000 * (time.process_time() - start))
    return results, times


def nltk_parser(name):
    import nltk

    text = shared("grammars", "nltk", PUBLISHED[name]).read_text("latin-1")
    if name == "alvey":
        grammar = nltk.grammar.FeatureGrammar.fromstring(text)
        return nltk.parse.FeatureChartParser(grammar, max_time=None)
    return nltk.parse.LeftCornerChartParser(nltk.CFG.fromstring(text), max_time=None)


def nltk_chart(parser, words):
    """NLTK only fills its chart here; ours also counts and extracts the best derivation."""
    try:
        parser.grammar().check_coverage(words)
    except ValueError:
        return None
    return parser.chart_parse(words)


def beside_nltk(name, sample, recount):
    grammar = load_grammar(shared("grammars", "nltk", PUBLISHED[name]))
    published, sentences = zip(*counted_sentences(name), strict=True)

    def count(words):
        return best.count if (best := parse(grammar, words)) else 0

    chosen = sentences[:: max(1, len(sentences) // sample)][:sample] if sample else []
    _, cold = timed(count, chosen)
    counts, _ = timed(count, sentences)
    _, warm = timed(count, chosen)
    peer = nltk_parser(name) if chosen else None
    _, theirs = timed(lambda words: nltk_chart(peer, words), chosen)
    for ours, expected, words in zip(counts, published, sentences, strict=True):
        if ours != expected:
            recounted = f", NLTK {sum(1 for _ in peer.parse(words))}" if peer and recount else ""
            print(f"{name}: {ours} parses, published {expected}{recounted}: {' '.join(words)}")
    equal = sum(ours == expected for ours, expected in zip(counts, published, strict=True))
    means = [f"{statistics.mean(each):.1f}" if each else "" for each in (theirs, cold, warm)]
    ratio = f"{sum(theirs) / sum(cold):.0f}" if chosen else ""
    return [name, f"{equal} of {len(sentences)}", len(chosen), *means, ratio]


def tatoeba_sample(size, seed):
    lines = gzip.decompress(shared("text", "tatoeba-de.txt.gz").read_bytes()).decode().splitlines()
    return random.Random(seed).sample(lines, size)


def explanations(size):
    """Puts a wrong article into sentences that parse, and reads the clash that is reported."""
    grammar, chance = load_grammar("de/sentences"), random.Random(2)
    spoilt = []
    for words in map(tokenize, tatoeba_sample(size, 2)):
        places = [at for at, word in enumerate(words) if word in ARTICLES]
        if places and len(words) <= 12 and accepts(grammar, words):
            at = chance.choice(places)
            words[at] = chance.choice(ARTICLES)
            if not accepts(grammar, words):
                spoilt.append((words, words[at]))
    found, times = timed(lambda case: diagnose(grammar, case[0]).clashes, spoilt)
    apt = sum(
        any(
            article in tokenize(clash.text) and not AGREEMENT.isdisjoint(tokenize(clash.text))
            for clash in clashes
        )
        for clashes, (_, article) in zip(found, spoilt, strict=True)
    )
    print_table(
        [
            "Spoilt sentences",
            "With a clash",
            "Of case, number or gender at the article",
            "Median ms",
        ],
        [[len(spoilt), sum(map(bool, found)), apt, f"{statistics.median(times):.0f}"]],
    )


def tatoeba(size):
    sample = tatoeba_sample(size, 0)
    grammar = load_grammar("de/sentences")
    parse_text(grammar, "Das ist gut.")

    def understand(text):
        return (best := parse_text(grammar, text)) and (best.tree, best.meaning)

    results, times = timed(understand, sample)
    words = statistics.median(len(tokenize(text)) for text in sample)
    tenths = statistics.quantiles(times, n=10)
    parsed = sum(map(bool, results))
    print_table(
        ["Sentences", "Parsed", "Median words", "Median ms", "90th percentile ms", "Mean ms"],
        [[size, parsed, words, *(f"{t:.1f}" for t in (tenths[4], tenths[8], sum(times) / size))]],
    )


def start_up():
    rows = []
    for grammar, text in (("de/sentences", "Der Hund bellt."), ("de/home", "Mach das Licht an")):
        runs = [run_hybrid("parse", "--grammar", grammar, "--json", text) for _ in range(2)]
        seconds = (f"{run.cpu:.2f}" for run in runs)
        rows.append([grammar, *seconds, json.loads(runs[-1].output)["status"]])
    print_table(["Grammar", "First run s", "Warm run s", "Status"], rows)


def main():
    parts = [*PUBLISHED, "tatoeba", "clashes", "start"]
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("parts", nargs="*", default=parts, help=f"any of {', '.join(parts)}")
    arguments.add_argument("--sample", type=int, default=12, help="sentences that NLTK parses too")
    arguments.add_argument("--sentences", type=int, default=500, help="from Tatoeba")
    arguments.add_argument("--recount", action="store_true", help="ask NLTK where counts differ")
    given = arguments.parse_args()
    if unknown := set(given.parts) - set(parts):
        arguments.error(f"unknown part {unknown.pop()}")
    chosen = [name for name in PUBLISHED if name in given.parts]
    with tempfile.TemporaryDirectory() as empty_cache:
        os.environ["HYBRID_CACHE"] = empty_cache
        if "start" in given.parts:
            start_up()
        if "tatoeba" in given.parts:
            tatoeba(given.sentences)
        if "clashes" in given.parts:
            explanations(given.sentences)
        if rows := [beside_nltk(name, given.sample, given.recount) for name in chosen]:
            header = ["Grammar", "Counts as published", "Timed sentences", "NLTK ms"]
            print_table([*header, "hybrid ms", "hybrid ms, second time", "Times faster"], rows)


if __name__ == "__main__":
    main()
