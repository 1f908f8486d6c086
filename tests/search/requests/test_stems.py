"""The spotter of stems, against the morphology and against spotting each form alone."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest
from support import made_up

from hybrid.language.lexicon._lexicon import load_lexicon
from hybrid.search._tuning import EXHAUSTIVE, StemBeam
from hybrid.search.requests._compounding import COMPOUND_COST, FURTHER_FRONT_COST
from hybrid.search.requests._stem_spotter import StemSpotter
from hybrid.search.requests._stem_tree import build_tree
from hybrid.search.requests._word_parts import FRONT, HEAD, WORD, StemCutter, WordEnding, WordPart
from hybrid.spotting._spotter import Keywords, Spotter

ENDINGS = (WordEnding("", (), 0.5, WORD | HEAD), WordEnding("a", ("a",), 1.0, WORD | HEAD))
STEMS = [
    WordPart(name, tuple(name), cost, WORD | HEAD, ENDINGS, name)
    for name, cost in {"bad": 3.0, "bab": 2.0, "dab": 4.0, "ad": 1.0}.items()
]
FRONTS = [WordPart("dad", ("d", "a", "d"), 3.0, FRONT)]
# With geometric durations, one token a state loses nothing.
UNPRUNED = replace(EXHAUSTIVE, durations="none", stems=StemBeam(width=1e6, states=10**6, stems=9))


@pytest.mark.parametrize("seed", range(4))
def test_without_pruning_each_stems_best_form_scores_as_if_spotted_alone(seed):
    rng = np.random.default_rng(seed)
    topology = made_up.topology(rng)
    scores, tree = made_up.noise(rng, topology, 14), build_tree([*STEMS, *FRONTS], topology)
    before, after = rng.normal(0, 3, (2, len(scores) + 1))
    lists = StemSpotter(tree, scores, UNPRUNED, 0.0).spot(0, before, after, -1e6)
    found = [form for rivals in lists for form in rivals]

    def alone(word, cost):
        keywords = Keywords(topology, [[tuple(word)]])
        matches = Spotter(scores, "none").spot_between(keywords, 0, before, after)
        return matches[0].score - cost

    front = tree.compounding.front_costs["dad"]
    for stem in STEMS:
        head = stem.cost + tree.compounding.head_shift(stem.lemma)
        costs = {
            (): stem.cost,
            ("dad",): COMPOUND_COST + front + head,
            ("dad", "dad"): COMPOUND_COST + FURTHER_FRONT_COST + 2 * front + head,
        }
        for fronts, cost in costs.items():
            parts = (*fronts, stem.spelling)
            expected = max(alone("".join(parts) + e.spelling, cost + e.cost) for e in ENDINGS)
            best = max((form.score for form in found if form.parts == parts), default=-math.inf)
            assert best == pytest.approx(expected, abs=1e-3)


def test_the_parts_spell_every_form_that_the_morphology_generates():
    morphology = load_lexicon("de").morphology
    cutter, checked = StemCutter(morphology), 0
    spellings = "ruf fahr fuhr fett sammel arbeit haus häus tag dunkl alt ält anna beamt".split()
    stems = [stem for spelling in spellings for stem in morphology.stems.spelled(spelling)]
    for stem in stems + random.Random(0).sample(list(morphology.stems), 1500):
        if not stem.phones or stem.spelling.startswith("-"):
            continue
        spelt = {part.spelling + e.spelling for part in cutter.stems(stem) for e in part.paradigm}
        forms = (form for prefix in stem.uses for form in morphology.generate(stem, prefix))
        words = {form.word.partition(" ")[0] for form in forms}
        assert words <= spelt, stem.spelling
        checked += len(words)
    assert checked > 10_000
