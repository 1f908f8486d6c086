"""Rebuilds a bundled n-gram: python models/ngrams.py LANGUAGE DATA. See ngrams.md."""

import argparse
import math
from collections import Counter
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hybrid._files import read_text
from hybrid._manifest import read_manifest
from hybrid.language.lexicon._lexicon import load_lexicon
from hybrid.language.ngram._kneser_ney import estimate, mix, mixture_weights
from hybrid.language.ngram._ngram import BEGIN, MARKS, WordClasses, windows
from hybrid.language.ngram._ngram_files import save_ngram
from hybrid.language.ngram._pruning import prune
from hybrid.language.text._corpus import sentences_of, usual_spellings


class Plan(NamedTuple):
    """`sources` name their files in text/. One sentence in `held_out[source]` tunes the weights."""

    sources: dict[str, tuple[str, ...]]
    held_out: dict[str, int]
    words: int
    word_ngrams: int
    class_ngrams: int = 0


# The training transcripts join this source.
READ_ALOUD = "Common Voice"
PLANS = {
    "de": Plan(
        {
            READ_ALOUD: ("commonvoice",),
            "Tatoeba": ("tatoeba", "tatoeba-more"),
            "dialogues": ("bcontrast", "woz"),
            "Klexikon": ("klexikon",),
            "Wikipedia": ("wikipedia",),
            "Bundestag": ("bundestag",),
        },
        {READ_ALOUD: 10, "Tatoeba": 100, "dialogues": 40, "Wikipedia": 350},
        words=150_000,
        word_ngrams=3_000_000,
        class_ngrams=400_000,
    ),
    "en": Plan(
        {READ_ALOUD: ("commonvoice",), "Tatoeba": ("tatoeba",)},
        {READ_ALOUD: 20, "Tatoeba": 100},
        words=30_000,
        word_ngrams=800_000,
    ),
}
# Paraphrases stand side by side, so sentences are held out in blocks.
BLOCK = 50
# The prior's share of </s> and of <unk>.
MARK_SCORE = math.log(0.05)
OWN_CLASSES = 100
HIGHEST_READING_COST = 1.5
# How much of a category's term counts, where not all of it does.
AGREEMENT_FEATURES = {"noun": 4, "verb": 2}
LAST_LATIN_LETTER = "\u024f"


def transcripts(data, language, kind):
    sets = sorted(data.glob(f"corpora/{language}/*-{kind}"))
    return "\n".join(line.text or "" for folder in sets for line in read_manifest(folder))


def read_sources(data, language):
    """Each source's distinct sentences, without those of the dev sets, and the usual spellings."""
    texts = {
        name: "\n".join(read_text(data / f"text/{file}-{language}.txt.gz") for file in files)
        for name, files in PLANS[language].sources.items()
    }
    spellings = usual_spellings(texts.values())
    texts[READ_ALOUD] += "\n" + transcripts(data, language, "train")
    forbidden = set(sentences_of(transcripts(data, language, "dev"), language))
    sources = {}
    for name, text in texts.items():
        distinct = dict.fromkeys(sentences_of(text, language))
        sources[name] = [sentence for sentence in distinct if sentence not in forbidden]
        removed, words = len(distinct) - len(sources[name]), sum(map(len, sources[name]))
        print(f"{name}: {words:,} words; {removed} sentences of the dev sets removed", flush=True)
    return sources, spellings


def choose_words(sources, lexicon, count):
    """The commonest words, where each source and the lexicon's frequencies have one vote."""
    shares = Counter({w: math.exp(lexicon.log_probability(w)) for w in lexicon.common_words()})
    for source in sources:
        counts = Counter(chain(*source))
        total = counts.total()
        shares.update({word: times / total for word, times in counts.items()})
    ranked = sorted(shares, key=lambda word: (-shares[word], word))
    return [word for word in ranked if max(word) <= LAST_LATIN_LETTER][:count]


def spelling(word, usual, lexicon):
    if word in usual:
        return usual[word]
    forms = lexicon.analyse(word)
    return forms[0].spelling if forms and forms[0].word == word else word


def morphology(word, lexicon):
    """The word's likely categories, with the features that take part in agreement."""
    forms = lexicon.analyse(word) or lexicon.guess(word)
    terms = (form.category for form in forms if form.cost <= HIGHEST_READING_COST)
    return frozenset(t if isinstance(t, str) else t[: AGREEMENT_FEATURES.get(t[0])] for t in terms)


def classify(words, lexicon):
    """The commonest words are classes of their own; the others are grouped by morphology."""
    numbers = {}
    keys = [*words[:OWN_CLASSES], *(morphology(word, lexicon) for word in words[OWN_CLASSES:])]
    return {w: f"c{numbers.setdefault(k, len(numbers))}" for w, k in zip(words, keys, strict=True)}


def frequencies(sentences, model):
    """How often each word begins a history. Half a count is added, so that none is 0."""
    counts = np.bincount(windows(sentences, model.index, 1)[:, 0], minlength=len(model.words))
    counts[BEGIN] = len(sentences)
    return (counts + 0.5) / counts.sum()


def mixture(sources, held_out, words, size, prior=None):
    """The pruned mixture of a model for each source, with the weights that fit `held_out` best."""
    models = [estimate(source, words, prior=prior) for source in sources.values()]
    weights = mixture_weights(models, list(chain(*held_out.values())))
    for name, model, weight in zip(sources, models, weights, strict=True):
        report(f"{name}, weight {weight:.2f}", model, held_out)
    whole = mix(models, weights)
    report(f"mixture {whole.counts}", whole, held_out)
    occurrence = weights @ [frequencies(source, models[0]) for source in sources.values()]
    pruned = prune(whole, size, occurrence)
    report(f"pruned {pruned.counts}", pruned, held_out)
    return pruned


def with_classes(by_words, classes, sources, held_out, size):
    def in_classes(texts):
        return {
            name: [[classes.get(word, "") for word in sentence] for sentence in sentences]
            for name, sentences in texts.items()
        }

    names = list(dict.fromkeys(classes.values()))
    by_classes = mixture(in_classes(sources), in_classes(held_out), names, size)
    of_word = np.array([*range(len(MARKS)), *map(by_classes.index.get, classes.values())], np.int32)
    alone = replace(by_words, classes=WordClasses(by_classes, of_word, 1.0))
    share = round(float(mixture_weights([by_words, alone], list(chain(*held_out.values())))[1]), 3)
    report(f"classes alone, weight {share}", alone, held_out)
    return replace(by_words, classes=WordClasses(by_classes, of_word, share))


def report(name, model, held_out):
    scores = (f"{n} {math.exp(-model.word_scores(s).mean()):.0f}" for n, s in held_out.items())
    print(f"{name}: perplexity on {', '.join(scores)}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("language", choices=PLANS)
    parser.add_argument("data", type=Path)
    given = parser.parse_args()
    plan, lexicon = PLANS[given.language], load_lexicon(given.language)
    sources, usual = read_sources(given.data, given.language)
    held_out = {
        name: [s for n, s in enumerate(sources[name]) if n // BLOCK % every == every // 2]
        for name, every in plan.held_out.items()
    }
    unseen = set(chain(*held_out.values()))
    sources = {name: [s for s in source if s not in unseen] for name, source in sources.items()}
    words = choose_words(sources.values(), lexicon, plan.words)
    known = set(words)
    for name, sentences in held_out.items():
        print(f"{name}: {np.mean([w not in known for w in chain(*sentences)]):.1%} unknown words")

    sources["pooled"] = list(chain(*sources.values()))
    prior = np.exp([MARK_SCORE] * len(MARKS) + [lexicon.log_probability(word) for word in words])
    spelled = [spelling(word, usual, lexicon) for word in words]
    model = mixture(sources, held_out, spelled, plan.word_ngrams, prior)
    if plan.class_ngrams:
        # Few classes need little text, so one model of what is like speech and one of all will do.
        spoken = list(chain(*(sources[name] for name in held_out if name != "Wikipedia")))
        texts = {"classes, like speech": spoken, "classes, pooled": sources["pooled"]}
        model = with_classes(model, classify(words, lexicon), texts, held_out, plan.class_ngrams)
        report("the whole model", model, held_out)
    save_ngram(model, Path(__file__).with_name(f"{given.language}.ngram"))


if __name__ == "__main__":
    main()
