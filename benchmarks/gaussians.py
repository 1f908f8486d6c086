"""Gaussian models beside each other and beside the networks, on real speech.

hmnet     HMnets and monophones with as many Gaussians (Singer and Takami, table 3)
tied      phonetic tied mixtures and triphones (Lee, table 4.2)
networks  the bundled networks, measured in the same way
pruning   the four kinds of Gaussian pruning and the matrix product (Lee, table 4.3)
"""

import argparse
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from _common import CpuTimer, corpus, load, print_table, shared
from _phones import phone_report
from _recipes import trained

from hybrid._error_counts import ErrorCounts, count_errors
from hybrid.acoustic._model import AcousticModel, load_model
from hybrid.acoustic.gaussian._gaussian_pruning import METHODS, GaussianPruning
from hybrid.acoustic.gaussian._gaussians import Gaussians
from hybrid.audio._features import FRAME_SECONDS
from hybrid.language.grammar._loading import read_vocabulary
from hybrid.language.text._words import spoken_words
from hybrid.search._tuning import DICTATION
from hybrid.search.two_pass._dictation import DictationDecoder
from hybrid.training._recipe import GaussianSettings

TEST_SETS = {"kerstin": "de/kerstin-dev", "ja": "ja/words-dev"}
NETWORKS = {"kerstin": ("de-paper", "de"), "ja": ("ja",)}
# The monophones' mixture size, and the states and mixture size of an HMnet as large.
EQUAL_SIZES = {"kerstin": [(14, 600, 3)], "ja": [(5, 400, 1), (23, 600, 3)]}
TIED_STATES = {"kerstin": 1500, "ja": 1000}


def models(comparison: str, data: str) -> Iterator[tuple[str, Path | str]]:
    if comparison == "networks":
        yield from ((f"network {name}", name) for name in NETWORKS[data])
    elif comparison == "hmnet":
        for plain, states, mixtures in EQUAL_SIZES[data]:
            yield f"monophones × {plain}", trained(data, kind="monophone", mixtures=plain)
            hmnet = trained(data, kind="hmnet", states=states, mixtures=mixtures)
            yield f"HMnet {states} × {mixtures}", hmnet
    else:
        states = TIED_STATES[data]
        for mixtures in (5, 20):
            triphones = trained(data, kind="triphone", states=states, mixtures=mixtures)
            yield f"triphones {states} × {mixtures}", triphones
        for name, rounds in (("synthesised", 0), ("retrained", 1)):
            tied = trained(data, kind="tied", states=states, mixtures=64, rounds=rounds)
            yield f"tied, {name}", tied


@cache
def recordings(data: str) -> list[tuple[np.ndarray, list[str]]]:
    language = TEST_SETS[data].split("/")[0]
    return [(load(u), spoken_words(u.text, language)) for u in corpus(TEST_SETS[data])]


def word_errors(data: str, model: AcousticModel) -> str:
    """German: 4,067 forms and the trigram. Japanese: all words of both sets, equally likely."""
    if data == "kerstin":
        words = read_vocabulary(shared("corpora", TEST_SETS[data], "vocabulary.txt"))
        decoder = DictationDecoder(model.topology, "de", vocabulary=words)
    else:
        utterances = corpus("ja/words-train") + corpus(TEST_SETS[data])
        words = {word for each in utterances for word in spoken_words(each.text, "ja")}
        penalty = -np.log(len(words))
        tuning = replace(DICTATION, word_penalty=penalty)
        decoder = DictationDecoder(model.topology, "ja", vocabulary=words, tuning=tuning)
    counts = ErrorCounts()
    for samples, said in recordings(data):
        counts += count_errors(said, [w.word for w in decoder.decode(model.score(samples)).words])
    return f"{counts.error_rate:.1%} ({counts.errors}/{counts.length})"


def phone_rates(source: Path | str) -> list[str]:
    report = phone_report(source, TEST_SETS["ja"], bigram=False)
    phones, top = report["phones"], report["sentences"]["top_10_rate"]
    return [f"{rate:.2%}" for rate in (phones["accuracy"], phones["adjusted_accuracy"], top)]


def accuracy_row(data: str, name: str, source: Path | str) -> list[object]:
    model = load_model(source)
    size = model.scorer.mixtures.present.sum() if isinstance(model.scorer, Gaussians) else ""
    # With German's allophones and phonotactics, the typewriter takes minutes for each model.
    rates = phone_rates(source) if data == "ja" else [""] * 3
    return [data, name, size, len(model.topology.allophones), *rates, word_errors(data, model)]


def pruning_rows(data: str, offsets: list[float]) -> Iterator[list[object]]:
    model = load_model(trained(data, kind="tied", states=TIED_STATES[data], mixtures=64))
    mixtures, best = model.scorer.mixtures, GaussianSettings.best
    features = [model.scorer.features(samples) for samples, _ in recordings(data)]
    lengths = [len(rows) for rows in features]
    seconds = sum(lengths) * FRAME_SECONDS
    with CpuTimer() as timer:
        for rows in features:
            mixtures.log_densities(rows)
    yield [
        data,
        "matrix product",
        "100%",
        f"{timer.seconds / seconds:.4f}",
        word_errors(data, model),
    ]
    kinds = {method: GaussianPruning(method, best, 0) for method in METHODS[:-1]}
    kinds |= {f"beam {offset:g}": GaussianPruning("beam", best, offset) for offset in offsets}
    for name, pruning in kinds.items():
        pruning.apply(mixtures, features[0][:1])
        with CpuTimer() as timer:
            shares = [pruning.apply(mixtures, rows).share for rows in features]
        errors = word_errors(data, replace(model, scorer=replace(model.scorer, pruning=pruning)))
        share = np.average(shares, weights=lengths)
        yield [data, name, f"{share:.0%}", f"{timer.seconds / seconds:.4f}", errors]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("comparison", choices=["hmnet", "tied", "networks", "pruning"])
    parser.add_argument("--data", nargs="+", choices=list(TEST_SETS), default=list(TEST_SETS))
    parser.add_argument("--offsets", nargs="+", type=float, default=[GaussianSettings.offset])
    arguments = parser.parse_args()
    if arguments.comparison == "pruning":
        header = ["Data", "Method", "Components", "Real-time factor", "Word errors"]
        rows = (row for data in arguments.data for row in pruning_rows(data, arguments.offsets))
    else:
        header = ["Data", "Model", "Gaussians", "Allophones", "Phone accuracy", "Adjusted"]
        header += ["Top 10", "Word errors"]
        rows = (
            accuracy_row(data, name, source)
            for data in arguments.data
            for name, source in models(arguments.comparison, data)
        )
    print_table(header, (print(row, file=sys.stderr, flush=True) or row for row in rows))


if __name__ == "__main__":
    main()
