"""Beutler and Pfister's experiment on the sentences that de/basic covers, one factor at a time."""

import gc
import math
import sys
from dataclasses import dataclass, replace
from functools import cache as remembered
from itertools import islice

from _common import corpus, print_table
from search import KERSTIN, UNIFORM, run_tables, show, vocabulary_of

from hybrid._error_counts import ErrorCounts, count_errors
from hybrid.acoustic._scores import log_softmax
from hybrid.evaluation._comparison import run, summarise
from hybrid.language.grammar._loading import load_grammar
from hybrid.language.text._words import spoken_words
from hybrid.parsing._parser import accepts
from hybrid.search._tuning import OPEN
from hybrid.search._vocabulary import Vocabulary
from hybrid.search.island._control import Control
from hybrid.search.island._island_decoder import IslandDecoder
from hybrid.search.island._strategies import Guided, Spotting
from hybrid.search.island.spotted._paper_loop import FixedList, Paper, StemSource
from hybrid.search.island.spotted._spotted_source import SpottedSource
from hybrid.search.island.spotted._spotted_words import CLOSING, SpottedWords
from hybrid.search.island.spotted._stems_first import StemsFirst
from hybrid.spotting._alignment import align
from hybrid.spotting._spotter import Spotter

# As in the paper, each of the 4,067 forms is equally likely.
NO_NGRAM = replace(OPEN, **UNIFORM)
WORD_COST = -NO_NGRAM.word_penalty


class Recorded(StemSource):
    """The paper's source. It keeps each sentence, with its log likelihood ratio to garbage."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.sums, self.sentences, self.flush = {}, {}, {}
        # The answer if there is no sentence.
        self.fallback = ()

    def sentence_score(self, edge):
        score = super().sentence_score(edge)
        if score > self.sentences.get(edge.words, -math.inf):
            self.sentences[edge.words] = score
            start, end = self._bounds
            self.flush[edge.words] = max(edge.start - start, end - edge.end) <= self.tolerance
        return score

    def _rank(self, words, match):
        self.sums[words] = max(match.score, self.sums.get(words, -math.inf))
        return match.confidence


class SummedEdges(Recorded):
    """Edges rank by that ratio, less a cost for each word. The list's order stays the paper's."""

    def _rank(self, words, match):
        super()._rank(words, match)
        return match.score - WORD_COST * len(words)


class SummedList(Recorded):
    """Words reach the parser in the order of `spotting`: by the best word sequence with each."""

    def hypotheses(self):
        spotter, vocabulary = Spotter(self._spotter.scores), self._vocabulary
        places = StemsFirst(spotter, vocabulary, OPEN.spotting).words()
        words = SpottedWords(spotter, vocabulary, places, self._frames(OPEN.spotting.slack))
        spoken = zip(places, words[CLOSING + 1 :], strict=True)
        for place, _ in sorted(spoken, key=lambda pair: -pair[1].through):
            yield from self._spot_words([place.keyword], (place.start, place.end))


class Summed(SummedList, SummedEdges):
    pass


class Listed(Recorded):
    """The hypotheses of `fixed-list`."""

    def hypotheses(self):
        return islice(SpottedSource.hypotheses(self), FixedList.size)


class Lenient(Paper):
    table = tuple(5 * room for room in Paper.table)


class Unpredicting(Spotting):
    def request(self, search, edge):
        pass


@dataclass(frozen=True)
class Setting:
    """The defaults are those of `--strategy paper --grammar de/basic`, but for the budget."""

    grammar: str = "de/basic"
    tolerance: float = OPEN.tolerance
    durations: str = Paper.durations
    source: type = Recorded
    strategy: type = Paper
    # The paper's network was trained on all phones equally often, so its posteriors have no prior.
    equal_priors: bool = False
    # An edge of de/basic takes four times as long as one of de/sentences, since more are pruned.
    budget: float = Paper.budget / 4


SETTINGS = {
    "none": Setting(),
    "the list ranked by a sum": Setting(source=SummedList),
    "edges ranked by a sum": Setting(source=SummedEdges),
    "both": Setting(source=Summed),
    "τ = 40 ms": Setting(tolerance=0.04),
    "τ = 160 ms": Setting(tolerance=0.16),
    "Table 1 five times as wide": Setting(strategy=Lenient),
    "durations by the hazard": Setting(durations="hazard"),
    "posteriors without priors": Setting(equal_priors=True),
    "a fixed list": Setting(source=Listed),
    "de/sentences": Setting(grammar="de/sentences", budget=Paper.budget),
}


@remembered
def grammar_of(name):
    return load_grammar(name, vocabulary=vocabulary_of(KERSTIN))


def covered(limit):
    """The utterances that de/basic parses, with their words, or `limit` spread evenly over them."""
    said = [(each, spoken_words(each.text, "de")) for each in corpus(KERSTIN)]
    said = [(each, words) for each, words in said if accepts(grammar_of("de/basic"), words)]
    count = min(limit or len(said), len(said))
    return [said[index * len(said) // count] for index in range(count)]


def run_loop(setting, vocabulary, scores):
    """The source after one run, and the words that it passed to the parser."""
    source = setting.source(Spotter(scores, setting.durations), vocabulary, setting.tolerance)
    passed = []

    class Watched(setting.strategy):
        def is_island(self, search, word):
            passed.append(word)
            return True

    control = Control(grammar_of(setting.grammar).for_search(), source, Watched())
    control.run(setting.budget * max(scores.seconds(len(scores)), 2))
    source.fallback = () if source.sentences else source.best_words(control.chart.constituents)
    return source, passed


def answers(source, vocabulary, said):
    """The answer under each way to choose among the sentences found, the paper's way first."""
    found, sums = source.sentences, source.sums
    ranks = (
        found.get,
        lambda words: (source.flush[words], found[words]),
        lambda words: sums[words] - WORD_COST * len(words),
        lambda words: sums[words] + vocabulary.sentence_score(words),
        lambda words: -count_errors(said, words).errors,
    )
    return [max(found, key=rank, default=source.fallback) for rank in ranks]


def reached(passed, vocabulary, scores, said):
    """How many of the words said were passed to the parser in their place."""
    spans = align(scores, [*map(vocabulary.variants, said)]).words
    return sum(
        any(each.word == word and each.start <= middle <= each.end for each in passed)
        for word, (start, end) in zip(said, spans, strict=True)
        for middle in [scores.seconds((start + end) // 2)]
    )


def row(label, setting, cache, limit):
    grammar, topology = grammar_of(setting.grammar), cache.model.topology
    vocabulary, with_ngram = (Vocabulary(grammar, topology, each) for each in (NO_NGRAM, OPEN))
    errors, offered, right, whole = [], 0, 0, 0
    for utterance, said in covered(limit):
        scores = cache.of(utterance)
        if setting.equal_priors:
            priors = cache.model.scorer.weights["log_priors"]
            scores = replace(scores, posteriors=log_softmax(scores.posteriors - priors))
        source, passed = run_loop(setting, vocabulary, scores)
        chosen = answers(source, with_ngram, said)
        errors.append([count_errors(said, words) for words in chosen])
        offered += len(passed)
        whole += bool(source.sentences)
        right += reached(passed, vocabulary, scores, said)
        if list(chosen[0]) != said:
            print(f"{' '.join(said)}\n  → {' '.join(chosen[0])}", file=sys.stderr)
    own, *others = (sum(column, ErrorCounts()) for column in zip(*errors, strict=True))
    kinds = f"{own.substitutions} / {own.deletions} / {own.insertions} of {own.length}"
    reach = (offered // len(errors), f"{right / own.length:.0%}", f"{whole}/{len(errors)}")
    return label, f"{own.error_rate:.1%}", kinds, *reach, *(f"{e.error_rate:.1%}" for e in others)


def print_rows(rows):
    own = ("Word errors", "S / D / I", "Hypotheses", "Spoken words among them", "Whole parses")
    others = ("Chosen: ends within τ", "by a sum", "with the n-gram", "with the fewest errors")
    print_table(("Change", *own, *others), rows)


def system(cache, limit):
    """`--strategy paper --grammar de/basic`, with its whole budget."""
    print_rows([row("none", Setting(budget=Paper.budget), cache, limit)])


def factors(cache, limit):
    """The paper's system, then with one thing changed. The wrong answers go to stderr."""
    print_rows(row(label, setting, cache, limit) for label, setting in SETTINGS.items())


def spotting(cache, limit):
    """Our searches on the same sentences, from the paper's knowledge to all of ours."""
    rows = []
    for label, strategy, tuning in (
        ("guided, no n-gram", Guided, NO_NGRAM),
        ("spotting, no n-gram", Spotting, NO_NGRAM),
        ("spotting, no prediction", Unpredicting, OPEN),
        ("spotting", Spotting, OPEN),
    ):
        topology = cache.model.topology
        decoder = IslandDecoder(grammar_of("de/basic"), topology, strategy=strategy, tuning=tuning)
        decoder.decode(cache.of(corpus("de/kerstin-train", 1)[0]))
        runs = [run(decoder, cache.of(u), said, None, decoder.score) for u, said in covered(limit)]
        rows.append(summarise(label, runs))
    show(rows)


if __name__ == "__main__":
    # The charts hold millions of objects, which the collector would go through again and again.
    gc.set_threshold(200_000, 50, 1000)
    run_tables(__doc__, (system, factors, spotting), model="de")
