"""Search time beside Kaldi's FasterDecoder, on the same scores, lexicon and bigram.

Each vocabulary holds the words of the test set, filled up with the commonest. Both decoders use
plain HMM states, and each runs at several beams. Building the graphs is not timed.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
from _common import CpuTimer, ScoreCache, corpus, print_table

from hybrid._error_counts import ErrorCounts, count_errors
from hybrid.language.lexicon._lexicon import load_lexicon
from hybrid.language.ngram._ngram import NGram
from hybrid.language.ngram._ngram_files import load_ngram
from hybrid.language.text._words import spoken_words
from hybrid.search._tuning import Envelope, Tuning
from hybrid.search.beam._first_pass import Beam, first_pass
from hybrid.search.beam._language_scores import LanguageScores
from hybrid.search.beam._network import WordNetwork
from hybrid.search.two_pass._second_pass import AnyWords
from hybrid.search.two_pass._two_pass import two_passes

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from support.kaldi_peer import BACK_OFF, KaldiPeer

REPEATS = 2


def bigram_acceptor(language):
    """State 0 is the sentence start, 1 the empty history, and w + 2 follows the word w."""
    words = range(language.boundary)
    word_of = {int(language.ids[word]): word for word in words}
    table = language.ngram.table
    arcs = [(1, word + 2, word, language.score((), word)) for word in words]
    finals = {}
    for state, before in [(0, language.boundary), *((word + 2, word) for word in words)]:
        node = language.history_ids[before]
        arcs.append((state, 1, BACK_OFF, language.weight * float(table.backoff[node])))
        for listed in table.word[table.children[node] : table.children[node + 1]].tolist():
            if (word := word_of.get(listed)) is not None:
                arcs.append((state, word + 2, word, language.score((before,), word)))
        finals[state] = language.score((before,), language.boundary)
    return arcs, finals


def decoders(network, peer, beam):
    kaldi = peer.decoder(beam)
    tuning = Tuning(Beam(beam, 100_000, 12), Envelope(30, beam=beam, margin=1.0))

    def both(scores):
        found = two_passes(network, AnyWords(), scores, tuning, 1).sentences
        return found[0].words if found else ()

    return {
        "Kaldi": lambda scores: peer.decode(kaldi, scores)[0],
        "first pass": lambda s: [
            word for word, _, _ in first_pass(network, s, tuning.beam).best_path()
        ],
        "both passes": both,
    }


def measure(decode, words, references, all_scores):
    decode(all_scores[0])
    times = []
    for _ in range(REPEATS):
        with CpuTimer() as timer:
            found = list(map(decode, all_scores))
        times.append(timer.seconds)
    heard = ([words[word] for word in sentence] for sentence in found)
    errors = sum(map(count_errors, references, heard), ErrorCounts())
    speech = sum(scores.seconds(len(scores)) for scores in all_scores)
    return f"{errors.error_rate:.1%}, {1000 * min(times) / speech:.1f} ms"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[1000, 20_000])
    parser.add_argument("--beams", type=float, nargs="+", default=[10, 12, 14, 16])
    parser.add_argument("--limit", type=int)
    arguments = parser.parse_args()

    cache, utterances = ScoreCache("de"), corpus("de/kerstin-dev", arguments.limit)
    all_scores = list(map(cache.of, utterances))
    references = [spoken_words(utterance.text, "de") for utterance in utterances]
    trigram = load_ngram("de")
    bigram = NGram.from_levels(trigram.words, list(trigram.levels())[:2])
    ranked = list(dict.fromkeys([*np.concatenate(references).tolist(), *bigram.index]))
    for size in arguments.sizes:
        words = ranked[:size]
        language, variants = LanguageScores(words, bigram), load_lexicon("de").pronounce_all(words)
        network = WordNetwork(language, variants, cache.model.topology, durations="none")
        peer = KaldiPeer(cache.model.topology, variants, *bigram_acceptor(language))
        contest = {beam: decoders(network, peer, beam) for beam in arguments.beams}
        print(f"\n{size:,} words: word errors, and CPU time for a second of speech\n")
        print_table(
            ["Beam", *contest[arguments.beams[0]]],
            (
                [f"{beam:g}", *(measure(d, words, references, all_scores) for d in each.values())]
                for beam, each in contest.items()
            ),
        )


if __name__ == "__main__":
    main()
