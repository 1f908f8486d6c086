"""Rebuilds de.ngram: python models/de-ngram.py DATA, where DATA holds text/ and corpora/."""

import argparse
import math
from dataclasses import replace
from functools import cache
from itertools import chain
from pathlib import Path

import numpy as np

from hybrid._files import read_text
from hybrid._manifest import read_manifest
from hybrid.language.lexicon._lexicon import load_lexicon
from hybrid.language.ngram._kneser_ney import estimate, mix, mixture_weights
from hybrid.language.ngram._ngram import MARKS, WordClasses
from hybrid.language.ngram._ngram_files import save_ngram
from hybrid.language.text._corpus import sentences_of, usual_spellings

WORDS = 60_000
HELD_OUT_EVERY = 10
# The prior's share of </s> and of <unk>.
MARK_SCORE = math.log(0.05)
OWN_CLASSES = 100
HIGHEST_READING_COST = 1.5
# How much of a category's term counts, where not all of it does.
AGREEMENT_FEATURES = {"noun": 4, "verb": 2}
LAST_LATIN_LETTER = "\u024f"

lexicon = load_lexicon("de")


def transcripts(data, kind):
    sets = sorted(data.glob(f"corpora/de/*-{kind}"))
    return "\n".join(utterance.text for folder in sets for utterance in read_manifest(folder))


def choose_words(sources):
    """The commonest words, where each source and the lexicon's frequencies have one vote."""
    shares = {word: math.exp(lexicon.log_probability(word)) for word in lexicon.common_words()}
    for source in sources:
        one = 1 / sum(map(len, source))
        for word in (word for sentence in source for word in sentence):
            shares[word] = shares.get(word, 0) + one
    ranked = sorted(shares, key=lambda word: (-shares[word], word))
    return [word for word in ranked if max(word) <= LAST_LATIN_LETTER][:WORDS]


def spelling(word, usual):
    if word in usual:
        return usual[word]
    forms = lexicon.analyse(word)
    return forms[0].spelling if forms and forms[0].word == word else word


def word_models(sources, words):
    """A model of each source and one of all, with unigrams smoothed by the lexicon's."""
    prior = np.exp([MARK_SCORE] * len(MARKS) + [lexicon.log_probability(word) for word in words])
    return [estimate(source, words, prior=prior) for source in (*sources, list(chain(*sources)))]


@cache
def morphology(word):
    """The word's likely categories, with the features that take part in agreement."""
    forms = lexicon.analyse(word) or lexicon.guess(word)
    terms = (form.category for form in forms if form.cost <= HIGHEST_READING_COST)
    return frozenset(t if isinstance(t, str) else t[: AGREEMENT_FEATURES.get(t[0])] for t in terms)


def classify(words):
    """The commonest words are classes of their own; the others are grouped by morphology."""
    numbers = {}
    keys = [*words[:OWN_CLASSES], *map(morphology, words[OWN_CLASSES:])]
    return {w: f"c{numbers.setdefault(k, len(numbers))}" for w, k in zip(words, keys, strict=True)}


def in_classes(sentences, classes):
    return [[classes.get(word, "") for word in sentence] for sentence in sentences]


def class_models(sources, classes):
    """A model of the last source and one of all."""
    texts = (sources[-1], chain(*sources))
    names = list(dict.fromkeys(classes.values()))
    return [estimate(in_classes(text, classes), names) for text in texts]


def combined(by_words, by_classes, classes, share):
    of_word = [*range(len(MARKS)), *(by_classes.index[name] for name in classes.values())]
    return replace(by_words, classes=WordClasses(by_classes, np.array(of_word, np.int32), share))


def tune(sources):
    """The weights of the word models, of the class models, and of classes against words."""
    held_out = sources[-1][::HELD_OUT_EVERY]
    unseen = set(held_out)
    sources = [[sentence for sentence in source if sentence not in unseen] for source in sources]
    words = choose_words(sources)
    models = word_models(sources, words)
    word_weights = mixture_weights(models, held_out)
    by_words = mix(models, word_weights)
    classes = classify(words)
    of_classes = class_models(sources, classes)
    class_weights = mixture_weights(of_classes, in_classes(held_out, classes))
    by_classes = mix(of_classes, class_weights)
    alone = combined(by_words, by_classes, classes, 1.0)
    share = round(float(mixture_weights([by_words, alone], held_out)[1]), 3)

    names = ("Tatoeba", "Common Voice", "pooled", "word mixture", "classes alone", "all")
    final = combined(by_words, by_classes, classes, share)
    for name, model in zip(names, [*models, by_words, alone, final], strict=True):
        print(f"{name}: perplexity {math.exp(-model.word_scores(held_out).mean()):.0f}")
    print(f"unknown words: {np.mean([word not in classes for word in chain(*held_out)]):.1%}")
    print(f"weights: words {word_weights.round(2)}, classes {class_weights.round(2)}, {share}")
    return word_weights, class_weights, share


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    texts = [
        read_text(data / "text/tatoeba-de.txt.gz"),
        read_text(data / "text/commonvoice-de.txt.gz") + "\n" + transcripts(data, "train"),
    ]
    forbidden = set(sentences_of(transcripts(data, "dev"), "de"))
    written = [dict.fromkeys(sentences_of(text, "de")) for text in texts]
    tatoeba, spoken = ([s for s in source if s not in forbidden] for source in written)
    removed = sum(map(len, written)) - len(tatoeba) - len(spoken)
    print(f"{len(tatoeba):,} and {len(spoken):,} sentences; {removed} of the dev sets removed")

    sources = [tatoeba, spoken]
    word_weights, class_weights, share = tune(sources)
    words, usual = choose_words(sources), usual_spellings(texts)
    by_words = mix(word_models(sources, [spelling(word, usual) for word in words]), word_weights)
    classes = classify(words)
    by_classes = mix(class_models(sources, classes), class_weights)
    save_ngram(combined(by_words, by_classes, classes, share), Path(__file__).with_name("de.ngram"))
    print(f"n-grams by length: {by_words.counts} of words, {by_classes.counts} of classes")


if __name__ == "__main__":
    main()
