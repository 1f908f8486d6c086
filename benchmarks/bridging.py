"""Home commands with hesitations, false starts, other words and negations, spoken by Pico."""

import argparse
from collections import Counter

from _common import pico, print_table
from home import home_lists, home_sentences

from hybrid import Recognizer
from hybrid.audio._reading import SAMPLE_RATE
from hybrid.language.grammar._loading import load_grammar
from hybrid.parsing._parser import parse_text


def in_the_middle(word):
    return lambda words: [*words[: len(words) // 2], word, *words[len(words) // 2 :]]


CHANGES = {
    "none": lambda words: words,
    "hesitation": in_the_middle(", ähm,"),
    "false start": lambda words: [*words[:2], ",", *words],
    "words before": lambda words: ["Ach übrigens,", *words],
    "words after": lambda words: [*words, ", wir gehen gleich"],
    "nicht before the last word": lambda words: [*words[:-1], "nicht", words[-1]],
    "nicht at the end": lambda words: [*words, ", nicht"],
}


def commands(grammar, count):
    """Those of three words or more that the grammar understands when typed."""
    rows = [row for row in home_sentences(3 * count, seed=1) if len(row["text"].split()) > 2]
    known = [r for r in rows if (p := parse_text(grammar, r["text"])) and p.meaning == r["meaning"]]
    return [(row["text"].rstrip(".?!").split(), row["meaning"]) for row in known[:count]]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=50)
    parser.add_argument("--model", default="de")
    options = parser.parse_args()
    sample = commands(load_grammar("de/home", lists=home_lists()), options.count)
    recognizer = Recognizer(grammar="de/home", model=options.model, lists=home_lists())
    rows = []
    for name, change in CHANGES.items():
        counts = Counter()
        for words, meaning in sample:
            result = recognizer.understand(pico(" ".join(change(words))), SAMPLE_RATE)
            counts["same" if result.meaning == meaning else result.status] += 1
        rows.append([name, *(counts[key] for key in ("same", "understood", "partial", "rejected"))])
    print_table(["Change", "The command's meaning", "Another meaning", "Partial", "Rejected"], rows)


if __name__ == "__main__":
    main()
