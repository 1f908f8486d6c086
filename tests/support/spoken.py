"""Frame scores of German words, made up from their pronunciations: no audio and no model."""

import numpy as np

from hybrid.acoustic._phones import PHONE_SETS, SILENCE
from hybrid.acoustic._scores import FrameScores, Topology
from hybrid.language.lexicon._lexicon import pronouncer

TOPOLOGY = Topology.monophones(PHONE_SETS["de"], 2)
FRAMES_PER_PHONE = 4


def spoken(text, *, clarity=5.0):
    """`_` is a pause. In `a/b`, `a` is said and the phones of `b` are nearly as likely."""
    rng = np.random.default_rng(0)
    parts = []
    for word in f"_ {text} _".split():
        chains = [_states(each) for each in word.split("/")]
        part = rng.normal(-clarity, 0.3, (len(chains[0]), TOPOLOGY.state_count))
        # As with a real model, silence is among the runners-up only where nothing is said.
        part[:, TOPOLOGY.chain([SILENCE])] -= 2
        for rank, chain in reversed(list(enumerate(chains))):
            part[np.arange(len(part)), np.resize(chain, len(part))] = -0.5 * rank
        parts.append(part)
    return FrameScores.from_likelihoods(np.vstack(parts), TOPOLOGY, 0.02)


def _states(word):
    phones = [SILENCE] * 2 if word == "_" else pronouncer("de").pronounce(word)[0]
    return np.repeat(TOPOLOGY.chain(phones), FRAMES_PER_PHONE // 2)


def words_of(decoding):
    return " ".join(word.word for word in decoding.words)
