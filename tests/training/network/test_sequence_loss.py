import re
from itertools import product

import numpy as np
import pytest

from hybrid.acoustic._scores import Topology
from hybrid.spotting._alignment import transcript_graph
from hybrid.training.network._sequence_loss import sequence_loss

GRAPH = transcript_graph(
    Topology.monophones(("sil", "a", "b"), 1), [[("a",)], [("b",), ("b", "a")]]
)
SPELLS_THE_WORDS = re.compile("0*1+0*2+1*0*")


@pytest.mark.parametrize("seed", range(3))
def test_loss_and_gradient_equal_sums_over_every_path(seed):
    rng = np.random.default_rng(seed)
    scores, transitions = rng.normal(size=(6, 3)).astype(np.float32), rng.dirichlet([1] * 3, 3)
    paths = np.array(list(product(range(3), repeat=6)))
    weights = np.exp(scores[range(6), paths].sum(1)) * transitions[
        paths[:, :-1], paths[:, 1:]
    ].prod(1)
    right = weights * [bool(SPELLS_THE_WORDS.fullmatch("".join(map(str, p)))) for p in paths]
    shares = weights / weights.sum() - right / right.sum()

    loss, gradient = sequence_loss(scores, GRAPH, transitions)
    assert loss == pytest.approx(np.log(weights.sum() / right.sum()), abs=1e-5)
    assert gradient == pytest.approx(np.einsum("p,pts->ts", shares, np.eye(3)[paths]), abs=1e-5)


def test_too_few_frames_give_no_loss():
    assert sequence_loss(np.zeros((1, 3), np.float32), GRAPH, np.full((3, 3), 1 / 3)) is None
