"""Keywords found and false alarms, and the effect of durations and double normalisation."""

from collections import Counter
from dataclasses import replace

import numpy as np
from _common import corpus, print_table
from search import KERSTIN, NoRules, measure, run_tables, show, vocabulary_of

from hybrid.language.grammar._loading import read_vocabulary
from hybrid.language.lexicon._lexicon import load_lexicon
from hybrid.language.text._words import spoken_words
from hybrid.pipeline._registry import DEFAULT_KEYWORD_THRESHOLD as DEFAULT_THRESHOLD
from hybrid.search._tuning import OPEN
from hybrid.spotting._alignment import align
from hybrid.spotting._keywords import find_keywords
from hybrid.spotting._spotter import Keywords, Spotter

FORMS = ("none", "paper", "hazard")
MEASURES = {
    "score": lambda match: match.score,
    "score per frame": lambda match: match.score / (match.end - match.start),
    "double-normalised posterior": lambda match: match.confidence,
}
LIST_LENGTH = 100
SHORTEST_KEYWORD = 6
STRANGERS = "de/commonvoice-dev"
THRESHOLDS = sorted({0.1, 0.2, 0.25, 0.3, 0.5, DEFAULT_THRESHOLD})


def references(cache, limit, name=KERSTIN):
    """The scores of each utterance, and its words with their frames by forced alignment."""
    for utterance in corpus(name, limit):
        scores, words = cache.of(utterance), spoken_words(utterance.text, "de")
        spans = align(scores, [load_lexicon("de").pronounce(word) for word in words]).words
        yield scores, list(zip(words, spans, strict=True))


def ranks(cache, limit):
    """The share of spoken words that are among the best hypotheses of the whole vocabulary."""
    words = sorted(read_vocabulary(vocabulary_of(KERSTIN)))
    keywords = Keywords(cache.model.topology, load_lexicon("de").pronounce_all(words))
    found, total = Counter(), 0
    for scores, spoken in references(cache, limit):
        total += len(spoken)
        for form in FORMS:
            matches = Spotter(scores, form).spot(keywords)
            for name, rank in MEASURES.items():
                best = sorted(matches, key=rank, reverse=True)[:LIST_LENGTH]
                middles = {words[match.keyword]: (match.start + match.end) / 2 for match in best}
                found[form, name] += sum(s <= middles.get(w, -1) <= e for w, (s, e) in spoken)
    rows = [(form, *(f"{found[form, name] / total:.1%}" for name in MEASURES)) for form in FORMS]
    print_table(("durations", *(f"by {name}" for name in MEASURES)), rows)


def durations(cache, limit):
    """Word errors with the n-gram alone, which shows the acoustic side at little cost."""
    show(
        measure(form, KERSTIN, cache, limit, strategy=NoRules, tuning=replace(OPEN, durations=form))
        for form in FORMS
    )


def keywords(cache, limit):
    """`hybrid spot` for every long word of a set, in every recording of it."""
    rows = (row for name in (STRANGERS, KERSTIN) for row in keyword_rows(cache, limit, name))
    print_table(("threshold", *THRESHOLDS), rows)


def keyword_rows(cache, limit, name):
    data, pronounce = list(references(cache, limit, name)), load_lexicon("de").pronounce
    wanted = {word: pronounce(word) for _, spoken in data for word, _ in spoken}
    wanted = {word: v for word, v in wanted.items() if len(v[0]) >= SHORTEST_KEYWORD}
    right, wrong = [], []
    for scores, spoken in data:
        for word, start, end, confidence in find_keywords(scores, wanted, 0):
            middle = scores.frames((start + end) / 2)
            there = [said for said, (first, last) in spoken if first <= middle <= last]
            # A keyword inside a longer word, or another form of it, is neither.
            if word in there:
                right.append(confidence)
            elif not any(word[:-2] in said for said in there):
                wrong.append(confidence)
    total = sum(word in wanted for _, spoken in data for word, _ in spoken)
    hours = len(wanted) * sum(scores.seconds(len(scores)) for scores, _ in data) / 3600
    found, alarms = (np.greater_equal.outer(each, THRESHOLDS).sum(0) for each in (right, wrong))
    yield f"{name}: found of {total}", *(f"{count / total:.1%}" for count in found)
    yield f"{name}: false alarms a keyword and hour", *(f"{count / hours:.1f}" for count in alarms)


if __name__ == "__main__":
    run_tables(__doc__, (ranks, durations, keywords), model="de-paper")
