"""The island decoder: accuracy, what the rules add, requests, exactness, and growth."""

import argparse
import math
import tracemalloc
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np
from _common import CpuTimer, ScoreCache, corpus, print_table, scoring_factor, shared

from hybrid import Strategy
from hybrid.batch._job import single_threaded
from hybrid.evaluation._comparison import run, summarise, table
from hybrid.evaluation._measures import same_meaning
from hybrid.language.grammar._loading import load_grammar, read_vocabulary
from hybrid.language.grammar._rules import is_literal
from hybrid.language.lexicon._lexicon import load_lexicon
from hybrid.language.text._words import spoken_words
from hybrid.search._tuning import CLOSED, OPEN
from hybrid.search.island._island_decoder import IslandDecoder
from hybrid.search.island._strategies import Guided
from hybrid.search.two_pass._backward_profiles import BackwardProfile, BackwardScanner, window

KERSTIN, COMMON_VOICE = "de/kerstin-dev", "de/commonvoice-dev"
# With no n-gram every word is equally likely.
UNIFORM = {"ngram_weight": 0.0, "word_penalty": -math.log(4067)}


class NoRules(Strategy):
    """Parses nothing, so that the answer is the best path of the word graph."""

    def seeds(self, search):
        return ()


class FromEdges(Guided):
    asks_for_stems = False


def vocabulary_of(name):
    return shared("corpora", name, "vocabulary.txt")


def measure(label, name, cache, limit, *, vocabulary=True, **options):
    """One row for de/sentences on a set. The time is that of the search alone."""
    grammar = load_grammar("de/sentences", vocabulary=vocabulary_of(name) if vocabulary else None)
    decoder, utterances = (
        IslandDecoder(grammar, cache.model.topology, **options),
        corpus(name, limit),
    )
    decoder.decode(cache.of(corpus("de/kerstin-train", 1)[0]))
    runs = [
        run(decoder, cache.of(each), spoken_words(each.text, "de"), None, decoder.score)
        for each in utterances
    ]
    return summarise(label, runs)


def show(rows):
    header, *lines = table(list(rows))
    print_table(header, lines)


def accuracy(cache, limit):
    show(measure(name, name, cache, limit) for name in (KERSTIN, COMMON_VOICE))
    print(f"Features and network add {scoring_factor(cache.model, corpus(KERSTIN, 10)):.3f}.")


def rules(cache, limit):
    uniform = replace(OPEN, **UNIFORM)
    settings = {
        "neither": {"strategy": NoRules, "tuning": uniform},
        "grammar alone": {"tuning": uniform},
        "n-gram alone": {"strategy": NoRules},
        "both": {},
    }
    show(measure(label, KERSTIN, cache, limit, **options) for label, options in settings.items())


def requests(cache, limit):
    """With an open vocabulary. All three have the same first pass."""
    strategies = {"no requests": Strategy, "from edges alone": FromEdges, "all": Guided}
    show(
        measure(f"{name}, {label}", name, cache, limit, vocabulary=False, strategy=strategy)
        for name in (COMMON_VOICE, KERSTIN)
        for label, strategy in strategies.items()
    )


def reach(cache, limit):
    """What lies beyond the first pass, how much of it is heard, and where the spotter looks."""
    decoder = IslandDecoder(load_grammar("de/sentences"), cache.model.topology)
    vocabulary, counts = decoder._vocabulary, Counter()
    for utterance in corpus(COMMON_VOICE, limit):
        scores, said, events = cache.of(utterance), spoken_words(utterance.text, "de"), []
        heard = [word.word for word in decoder.decode(scores, trace=events.append).words]
        rare = Counter(word for word in said if word not in vocabulary.language.index)
        new = Counter(word for word in heard if word not in vocabulary.language.index)
        counts["words said"] += len(said)
        counts["beyond the first pass"] += rare.total()
        counts["beyond the lexicon"] += sum(not vocabulary.can_hear(word) for word in said)
        counts["requested words in the answers"] += new.total()
        counts["of them right"] += (new & rare).total()
        counts["frames"] += len(scores)
        stretches = [(e["start"], e["end"]) for e in events if e.get("side") == "instead"]
        searched = {frame for each in stretches for frame in range(*map(scores.frames, each))}
        counts["searched for stems"] += len(searched)
    print_table(list(counts), [counts.values()])


def exhaustive_score(grammar, scores):
    """Viterbi without pruning over all sentences of a grammar with no recursion or features."""
    scanner, frames, bodies = (
        BackwardScanner(scores, CLOSED.durations),
        len(scores),
        defaultdict(list),
    )
    for rule in grammar.rules:
        bodies[rule.head].append((rule.body, rule.weight))
    ((key, end),) = scanner.end().fronts.items()

    def before(symbol, after):
        if is_literal(symbol):
            variants = grammar.pronounce(symbol[1:-1])
            profile = scanner.prepend(variants, BackwardProfile(0, {key: after}), 0, frames)
            return profile.fronts[key] + CLOSED.word_penalty
        # Alternatives that begin alike are merged before that beginning is scored.
        return sequences([(body, after + weight) for body, weight in bodies[symbol]])

    def sequences(alternatives):
        by_first, best = defaultdict(list), np.full(frames + 1, -np.inf)
        for body, after in alternatives:
            if body:
                by_first[body[0]].append((body[1:], after))
            else:
                best = np.maximum(best, after)
        for symbol, rests in by_first.items():
            best = np.maximum(best, before(symbol, sequences(rests)))
        return best

    whole = before(grammar.start, window(end, frames, 0, frames + 1))
    return scanner.total(BackwardProfile(0, {key: whole}), frames)


def coffee(_, limit):
    cache, grammar = ScoreCache("en"), load_grammar("en/coffee")
    decoder, utterances = (
        IslandDecoder(grammar, cache.model.topology),
        corpus("en/coffee-dev", limit),
    )
    decoder.decode(cache.of(utterances[0]))
    timer, same, exact, seconds = CpuTimer(), 0, 0, 0.0
    for utterance in utterances:
        scores = cache.of(utterance)
        with timer:
            best = decoder.decode(scores, nbest=3).best
        optimum = exhaustive_score(grammar, decoder._vocabulary.filled(scores))
        same += bool(best) and abs(best.score - optimum) < 0.01
        exact += bool(best) and same_meaning(utterance.meaning, best.meaning)
        seconds += scores.seconds(len(scores))
    header = ("recordings", "as exhaustive Viterbi", "exact meanings", "real-time factor of search")
    print_table(header, [(len(utterances), same, exact, f"{timer.seconds / seconds:.4f}")])


def growth(cache, _):
    utterances = corpus(KERSTIN, 10)
    single = [cache.of(each) for each in utterances]
    joined = replace(
        single[0],
        likelihoods=np.vstack([scores.likelihoods for scores in single]),
        posteriors=np.vstack([scores.posteriors for scores in single]),
    )
    small = sorted(read_vocabulary(vocabulary_of(KERSTIN)))
    large = list(dict.fromkeys([*small, *load_lexicon("de").common_words()]))[: 10 * len(small)]
    rows = []
    for words, inputs in ((small, single), (large, single), (small, [joined])):
        decoder = IslandDecoder(
            load_grammar("de/sentences", vocabulary=words), cache.model.topology
        )
        decoder.decode(cache.of(corpus("de/kerstin-train", 1)[0]))
        with CpuTimer() as timer:
            edges = sum(decoder.decode(scores).stats["edges"] for scores in inputs)
        tracemalloc.start()
        decoder.decode(inputs[0])
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        seconds = joined.seconds(len(joined))
        times = (f"{seconds / len(inputs):.1f}", f"{timer.seconds / seconds:.3f}")
        rows.append((len(words), *times, edges // len(inputs), f"{peak / 1e6:.1f}"))
    print_table(("forms", "seconds", "real-time factor", "edges", "MB for one search"), rows)


def run_tables(description, makers, model):
    """Print the tables named on the command line. `model` is the default one."""
    tables = {each.__name__: each for each in makers}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("tables", nargs="+", choices=tables)
    parser.add_argument("--model", default=model)
    parser.add_argument("--limit", type=int, help="recordings of each set")
    options = parser.parse_args()
    with single_threaded():
        for name in options.tables:
            tables[name](ScoreCache(options.model), options.limit)


if __name__ == "__main__":
    run_tables(__doc__, (accuracy, rules, requests, reach, coffee, growth), model="de")
