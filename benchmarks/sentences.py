"""What `de/sentences` takes, what it refuses, and how fast it parses.

The parser gets words as a recogniser would give them: lower case, no punctuation, numbers
spelled out. Every fifth block of 200 lines of the text corpora is held out. Work on the grammar
with --develop, which draws from the other blocks and prints the mistakes.
"""

import argparse
import gzip
import math
import random
import re
import statistics
from collections.abc import Sequence

import _wrong_german as wrong
from _common import CpuTimer, corpus, print_table, shared
from _wrong_german import Words

from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._loading import load_grammar
from hybrid.language.text._words import spoken_words
from hybrid.parsing._parser import accepts, parse

BLOCK_LINES = 200
ERRORS = {
    "words shuffled": wrong.shuffled,
    "wrong gender": wrong.wrong_gender,
    "wrong case after a preposition": wrong.wrong_case_after_preposition,
    "wrong case of a subject or object": wrong.wrong_case_of_argument,
}
# Pairs that CLAMS labels wrongly: a "good" dative plural that lacks its -n, and a "bad" clause
# that is fine if `die Leiter` is a ladder.
MISLABELLED = re.compile(
    r"True\t.*(den Köche|(von|nach) den (Wächter|Taxifahrer))\b"
    r"|within_anim\tFalse\t.* die Leiter (mag|hasst|vermeidet|verehrt) "
)
Row = tuple[str, int, str]


def lines(name: str) -> list[str]:
    with gzip.open(shared("text", name), "rt", encoding="utf-8") as file:
        return file.read().splitlines()


def as_spoken(text: str) -> Words:
    """The spoken words, with the capitals that they have in the text."""
    written = {word.lower(): word for word in re.findall(r"\w+", text)}
    return [written.get(word, word) for word in spoken_words(text, "de")]


def held_out(name: str, develop: bool) -> list[str]:
    """Sentences of up to 12 words, from the held-out blocks unless `develop`."""
    return [
        line
        for number, line in enumerate(lines(name))
        if (number // BLOCK_LINES % 5 == 4) != develop and len(line.split()) <= 12
    ]


def sample(name: str, size: int, develop: bool, seed: int) -> list[Words]:
    pool = held_out(name, develop)
    return [as_spoken(line) for line in random.Random(seed).sample(pool, min(size, len(pool)))]


def lower(words: Words) -> Words:
    return [word.lower() for word in words]


def share(label: str, outcomes: Sequence[bool]) -> Row:
    rate = statistics.fmean(outcomes)
    margin = 1.96 * math.sqrt(rate * (1 - rate) / len(outcomes))
    return label, len(outcomes), f"{100 * rate:.1f}% ± {100 * margin:.1f}"


def coverage(
    grammar: Grammar, name: str, sentences: list[Words], show: bool
) -> tuple[list[Row], list[Words]]:
    """The rows for one corpus, and its sentences that parse."""
    parsed, seconds, capitals = [], [], []
    for words in sentences:
        with CpuTimer() as timer:
            result = parse(grammar, lower(words))
            shown = result and result.meaning and result.words
        seconds.append(timer.seconds)
        if shown:
            parsed.append(words)
            capitals += [
                a[0].isupper() == b[0].isupper() for a, b in zip(words[1:], shown[1:], strict=True)
            ]
        elif show:
            print("no parse:", *words)
    rows = [
        share(f"{name}: parsed", [i < len(parsed) for i in range(len(sentences))]),
        share(f"{name}: capitals right, after the first word", capitals),
        (f"{name}: median time", len(seconds), f"{1000 * statistics.median(seconds):.1f} ms"),
    ]
    return rows, parsed


def refusal(grammar: Grammar, sentences: list[Words], seed: int, show: bool) -> list[Row]:
    rows = []
    for label, spoil in ERRORS.items():
        rng = random.Random(seed)
        refused = []
        for words in filter(None, (spoil(words, rng) for words in sentences)):
            refused.append(not accepts(grammar, lower(words)))
            if show and not refused[-1]:
                print(f"taken, {label}:", *words)
        rows.append(share(f"Tatoeba, {label}: refused", refused))
    return rows


def agreement(grammar: Grammar, size: int, seed: int, show: bool) -> list[Row]:
    rows = lines("clams-de.tsv.gz")
    pairs = list(zip(rows[::2], rows[1::2], strict=True))
    every, sound = [], []
    for pair in random.Random(seed).sample(pairs, min(size, len(pairs))):
        mistakes = [
            f"CLAMS, {label}: {text}"
            for _, label, text in (row.split("\t") for row in pair)
            if accepts(grammar, spoken_words(text, "de")) != (label == "True")
        ]
        every.append(not mistakes)
        if not any(MISLABELLED.search(row) for row in pair):
            sound.append(not mistakes)
            if show and mistakes:
                print(*mistakes, sep="\n")
    return [
        share("CLAMS: good sentence parsed and bad one refused", every),
        share("CLAMS: the same without mislabelled pairs", sound),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=2000, help="sentences drawn from each corpus")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--develop", action="store_true", help="use no held-out data; list mistakes"
    )
    options = parser.parse_args()
    size, seed, develop = options.size, options.seed, options.develop

    grammar = load_grammar("de/sentences")
    tatoeba = sample("tatoeba-de.txt.gz", size, develop, seed)
    rows, parsed = coverage(grammar, "Tatoeba", tatoeba, develop)
    common_voice = sample("commonvoice-de.txt.gz", size // 2, develop, seed)
    rows += coverage(grammar, "Common Voice", common_voice, develop)[0]
    if not develop:
        kerstin = [as_spoken(utterance.text) for utterance in corpus("de/kerstin-dev")]
        rows += coverage(grammar, "kerstin-dev", kerstin, show=False)[0]
    rows += agreement(grammar, size // 2, seed, develop)
    rows += refusal(grammar, parsed, seed, develop)
    print_table(("Measure", "Items", "Result"), rows)


if __name__ == "__main__":
    main()
