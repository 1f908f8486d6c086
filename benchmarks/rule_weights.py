"""Whether rule weights counted in plain text find better roles than the model-written ones.

It counts the rules in the best parses of plain sentences, and ranks each treebank sentence's best
derivations again, with a share of their weight taken from those counts.
"""

import argparse
import math
import random
from collections import Counter
from itertools import chain, islice

from _common import print_table, shared
from _treebank import read_treebank, wrong_roles
from german import grammar, lemmas
from sentences import held_out, share

from hybrid.parsing._columns import Leaf
from hybrid.parsing._parser import parse_text

TEXTS = ("tatoeba", "commonvoice", "klexikon", "wikipedia")
SHARES = (0.0, 0.25, 0.5, 1.0)
DERIVATIONS = 50


def productions(derivation):
    """Each use of a rule: its head, what tells it from the head's other rules, and its weight."""
    if not isinstance(derivation, Leaf):
        rule = derivation.production
        yield rule.head[0], (rule.place, *(part.term[0] for part in rule.body)), rule.weight
        for child in derivation.children:
            yield from productions(child)


def count(size):
    rules, heads = Counter(), Counter()
    for name in TEXTS:
        for text in random.Random(0).sample(held_out(f"{name}-de.txt.gz", develop=True), size):
            if best := parse_text(grammar(), text):
                for head, rule, _ in productions(best.derivation):
                    rules[head, rule] += 1
                    heads[head] += 1
    return rules, heads


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=1000, help="sentences from each text")
    rules, heads = count(parser.parse_args().size)

    def change(parse):
        return sum(
            math.log((rules[head, rule] + 0.5) / (heads[head] + 1)) - weight
            for head, rule, weight in productions(parse.derivation)
        )

    right = {part: [] for part in SHARES}
    for sentence in read_treebank(shared("text", "ud-german-gsd-dev.conllu.gz")):
        if sentence.length <= 12 and sentence.has_verb:
            best = parse_text(grammar(), sentence.text)
            parses = islice(chain([best], best.alternatives()), DERIVATIONS) if best else ()
            changes = [(parse, change(parse)) for parse in parses]
            for part, outcomes in right.items():
                chosen = max(changes, key=lambda c: c[0].weight + part * c[1], default=None)
                outcomes.append(bool(best) and not wrong_roles(sentence, chosen[0].meaning, lemmas))
    rows = [share(f"{part:.0%}", outcomes) for part, outcomes in right.items()]
    print_table(("Share of counted weights", "Sentences", "Right roles"), rows)


if __name__ == "__main__":
    main()
