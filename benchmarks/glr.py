"""The GLR decoder's tables and recognition rates (Li and Tanaka, tables 2 to 5).

The Japanese grammar has the size of the paper's: a phrase is one of 1,588 words, with or without
particles. Its words are those of ja/words-dev, filled up from ja/words-train.
"""

import argparse
import math
from dataclasses import replace
from statistics import fmean

from _common import CpuTimer, ScoreCache, corpus, print_table
from _recipes import trained

from hybrid.batch._job import single_threaded
from hybrid.language.grammar._loading import grammar_from_text, load_grammar
from hybrid.parsing.lr._lr_pruning import pruned, table_size
from hybrid.parsing.lr._lr_table import build_table
from hybrid.search._tuning import CLOSED, CellBeam
from hybrid.search.glr._glr import GlrDecoder

BEAMS = (50, 100, 250)
WORDS = 1588
PHRASE = """
:- language(ja).
phrase --> noun, (case, topic? ; topic ; copula)?.
case --> "が" ; "を" ; "に" ; "で" ; "と" ; "の" ; "から" ; "まで".
topic --> "わ" ; "も".
copula --> "です", "か"? ; "でした".
"""


def japanese():
    """The grammar, the recordings, and the test of a hypothesis. Homophones count as right."""
    texts = dict.fromkeys(u.text for name in ("dev", "train") for u in corpus(f"ja/words-{name}"))
    nouns = "".join(f'noun --> "{word}".\n' for word in list(texts)[:WORDS])
    grammar = grammar_from_text(PHRASE + nouns)

    def phones(words):
        return sum((grammar.pronounce(word)[0] for word in words), ())

    return grammar, "ja/words-dev", lambda h, u: phones(h.text.split()) == phones([u.text])


def coffee():
    return load_grammar("en/coffee"), "en/coffee-dev", lambda h, u: h.meaning == u.meaning


def measure(task, model, label: str, limit: int | None):
    grammar, name, is_right = task
    cached, utterances = ScoreCache(model), corpus(name, limit)
    scores = [cached.of(utterance) for utterance in utterances]
    # As in the paper, every sound belongs to a word or a pause.
    tuning = replace(CLOSED, skip_cost=math.inf)
    for kind in ("slr", "canonical"):
        decoder = GlrDecoder(grammar, cached.model.topology, tuning=tuning, kind=kind)
        rules = decoder.grammar.rules
        with CpuTimer() as building:
            initial = build_table(rules, canonical=kind == "canonical")
            size = table_size(pruned(rules, initial))
        first = (label, len(decoder.grammar.allophones), kind)
        sizes = (*first, len(initial), *size[:4], f"{size[4]:.2f}", f"{building.seconds:.1f} s")
        rates, work = [], []
        for beam in BEAMS:
            narrow = replace(tuning, cells=CellBeam(beam, width=math.inf))
            decoder = GlrDecoder(grammar, cached.model.topology, tuning=narrow, kind=kind)
            found = [decoder.decode(each, nbest=5) for each in scores]
            ranks = [
                [is_right(h, u) for h in each.hypotheses]
                for each, u in zip(found, utterances, strict=True)
            ]
            rates.append(
                " / ".join(f"{100 * fmean(any(r[:n]) for r in ranks):.1f}" for n in (1, 5))
            )
            work.append(f"{fmean(each.stats['verifications'] for each in found):,.0f}")
        yield sizes, (*first, *rates, *work)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=int, help="recordings from ja/words-dev")
    parser.add_argument("--orders", type=int, help="recordings from en/coffee-dev")
    given = parser.parse_args()
    runs = [
        (japanese(), "ja", "Japanese, network", given.limit),
        (japanese(), trained("ja"), "Japanese, HMnet", given.limit),
        (coffee(), "en", "Coffee, network", given.orders),
        (coffee(), trained("en"), "Coffee, triphones", given.orders),
    ]
    sizes, rates = zip(*(row for run in runs for row in measure(*run)), strict=True)
    first = ("Task and model", "Allophones", "Table")
    counts = ("States at first", "States", "Shifts", "Reduces", "Gotos", "Predictions a state")
    print_table((*first, *counts, "Built in"), sizes)
    columns = [f"{what}, beam {beam}" for what in ("Top 1 / 5", "Verifications") for beam in BEAMS]
    print_table((*first, *columns), rates)


if __name__ == "__main__":
    with single_threaded():
        main()
