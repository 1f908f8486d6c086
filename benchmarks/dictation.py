"""Word errors, time and memory of dictation, and how they grow with vocabulary and length."""

import argparse
import tracemalloc
from dataclasses import replace

import numpy as np
from _common import (
    CpuTimer,
    ScoreCache,
    corpus,
    print_table,
    run_hybrid,
    scoring_factor,
    shared,
)

from hybrid._error_counts import ErrorCounts, count_errors
from hybrid.language.grammar._loading import read_vocabulary
from hybrid.language.text._words import spoken_words
from hybrid.search.two_pass._dictation import DictationDecoder

SETS = ("de/kerstin-dev", "de/commonvoice-dev")


def accuracy(cache, limit):
    """The real-time factor is the search's, plus that of features and network on ten recordings."""
    topology = cache.model.topology
    by_size = {
        "open, the default": DictationDecoder(topology, "de", requests=True),
        "60,000, no requests": DictationDecoder(topology, "de"),
    }
    for name in SETS:
        utterances = corpus(name, limit)
        own = read_vocabulary(shared("corpora", name, "vocabulary.txt"))
        closed = {f"closed, {len(own):,}": DictationDecoder(topology, "de", vocabulary=own)}
        scoring = scoring_factor(cache.model, utterances[:10])
        for words, decoder in (by_size | closed).items():
            yield name, words, *measure(decoder, cache, utterances, scoring)


def measure(decoder, cache, utterances, scoring):
    language, timer = decoder.network.language, CpuTimer()
    decoder.decode(cache.of(utterances[0]))
    first = final = ErrorCounts()
    unknown = seconds = 0
    for utterance in utterances:
        scores, said = cache.of(utterance), spoken_words(utterance.text, "de")
        with timer:
            decoding, trellis = decoder.search(scores)
        words = trellis.network.language.words
        first += count_errors(said, [words[word] for word, _, _ in trellis.best_path()])
        final += count_errors(said, [word.word for word in decoding.words])
        unknown += sum(word not in language.index for word in said)
        seconds += scores.seconds(len(scores))
    shares = (unknown / final.length, first.error_rate, final.error_rate)
    return *(f"{share:.1%}" for share in shares), f"{timer.seconds / seconds + scoring:.3f}"


def growth(cache):
    """Ten recordings one by one, and the same joined into one utterance."""
    parts = [cache.of(utterance) for utterance in corpus(SETS[0], 10)]
    joined = replace(parts[0], likelihoods=np.concatenate([part.likelihoods for part in parts]))
    for size in (6000, 60_000):
        decoder = DictationDecoder(cache.model.topology, "de", size=size)
        decoder.decode(parts[0])
        tree = decoder.network.graph.forest.nodes.nbytes
        for utterances in (parts, [joined]):
            with CpuTimer() as timer:
                list(map(decoder.decode, utterances))
            tracemalloc.start()
            list(map(decoder.decode, utterances))
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            length = joined.seconds(len(joined)) / len(utterances)
            each = f"{1000 * timer.seconds / len(utterances):.0f} ms"
            yield f"{size:,}", f"{length:.1f} s", each, megabytes(tree), megabytes(peak)


def process():
    """The second of two whole runs, so that the caches are warm."""
    _, run = (run_hybrid("dictate", corpus(SETS[0], 1)[0].path) for _ in range(2))
    yield f"{run.cpu:.2f} s", f"{run.megabytes:.0f} MB"


def megabytes(size):
    return f"{size / 1e6:.0f} MB"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["accuracy", "growth", "process"])
    parser.add_argument("--limit", type=int, help="recordings of each set")
    arguments = parser.parse_args()
    if arguments.table == "accuracy":
        header = ["Set", "Vocabulary", "Beyond the first pass", "Beam search", "Word errors"]
        header += ["Real-time factor"]
        print_table(header, accuracy(ScoreCache("de"), arguments.limit))
    elif arguments.table == "growth":
        header = ["Words", "Utterance", "Search time", "Tree", "Search memory"]
        print_table(header, growth(ScoreCache("de")))
    else:
        print_table(["CPU time", "Peak memory"], process())


if __name__ == "__main__":
    main()
