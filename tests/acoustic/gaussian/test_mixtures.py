from dataclasses import replace

import numpy as np
import pytest
from support.gaussians import mixtures, textbook

from hybrid.acoustic.gaussian._gaussian_pruning import METHODS, GaussianPruning


def wandering(rng, frames=600):
    """Features that change gradually, as those of speech do."""
    noise = rng.normal(0, 1, (frames + 5, 5))
    return sum(noise[shift : shift + frames] for shift in range(5)).astype(np.float32)


@pytest.mark.parametrize("books", [3, 7], ids=["tied", "untied"])
def test_the_matrix_product_gives_the_textbook_densities(books):
    rng = np.random.default_rng(0)
    model, features = mixtures(rng, books=books), wandering(rng)
    expected = textbook(model, features)
    assert model.log_densities(features) == pytest.approx(expected, abs=1e-3)
    some = np.array([5, 0, 3])
    assert model.log_densities(features, some) == pytest.approx(expected[:, some], abs=1e-3)


@pytest.mark.parametrize("method", ["safe", "previous-best"])
@pytest.mark.parametrize("best", [1, 2, 5, 8, 100])
def test_safe_pruning_equals_the_full_computation(method, best):
    rng = np.random.default_rng(best)
    model, features = mixtures(rng), wandering(rng)
    pruned = GaussianPruning(method, best, 0).apply(model, features)
    assert pruned.log_densities == pytest.approx(textbook(model, features, best), abs=1e-3)
    assert pruned.share == 1 if best >= 8 else pruned.share < 1


def by_the_paper(model, features, method, k, offset):
    """Equations 4.11 to 4.15 for one state: its log densities, and the share computed."""
    [weights], [means], [variances] = model.weights[:, :-1], model.means, model.variances
    peaks = -0.5 * np.log(2 * np.pi * variances[:-1]).sum(axis=1)
    best, densities, computed = [], [], 0
    for x in features:
        distances = (x - means[:-1]) ** 2 / (2 * variances[:-1])
        q = peaks[:, None] - distances.cumsum(axis=1)
        previous = best = best if method != "safe" else []
        computed += len(previous) * len(x)
        for m in (m for m in range(len(q)) if m not in previous):
            bar = q[best, -1].min() if len(best) == k else -np.inf
            if previous and method == "heuristic":
                least = distances[previous].min(axis=0)
                bar = bar + least.sum() - least.cumsum()
            elif previous and method == "beam":
                bar = peaks[m] - distances[previous].cumsum(axis=1).min(axis=0) - offset
            below = q[m] < bar
            computed += below.argmax() + 1 if below.any() else len(x)
            if not below.any():
                best = sorted([*best, m], key=lambda each: -q[each, -1])[:k]
        densities.append(np.log(np.exp(q[best, -1].astype(float)) @ weights[best]))
    return densities, computed / features.size / len(peaks)


def test_each_method_follows_its_equation_and_computes_less_than_plain_safe_pruning():
    rng = np.random.default_rng(1)
    model, features = mixtures(rng, states=1, books=1, size=33), wandering(rng, 100)
    shares = []
    for method in METHODS:
        pruned = GaussianPruning(method, 2, 0.5).apply(model, features)
        densities, share = by_the_paper(model, features, method, 2, 0.5)
        assert pruned.log_densities[:, 0] == pytest.approx(densities, abs=1e-3)
        assert pruned.share == pytest.approx(share)
        shares.append(share)
    assert max(shares[1:]) < shares[0] < 1


def test_a_wide_beam_prunes_nothing():
    rng = np.random.default_rng(2)
    model, features = mixtures(rng), wandering(rng)
    pruned = GaussianPruning("beam", 2, 1000).apply(model, features)
    assert pruned.log_densities == pytest.approx(textbook(model, features, 2), abs=1e-3)
    assert pruned.share > 0.99


def test_a_frame_far_from_every_gaussian_stays_finite():
    model, far = mixtures(np.random.default_rng(3)), np.full((2, 5), 1e4, np.float32)
    assert np.isfinite(model.log_densities(far)).all()
    assert np.isfinite(GaussianPruning("beam", 2, 1).apply(model, far).log_densities).all()


@pytest.mark.parametrize(
    "damage",
    [
        lambda m: {"codebooks": m.codebooks + 1},
        lambda m: {"codebooks": m.codebooks - 1},
        lambda m: {"weights": m.weights[:, 1:]},
        lambda m: {"weights": -m.weights},
        lambda m: {"variances": 0 * m.variances},
        lambda m: {"variances": m.variances[1:]},
    ],
)
def test_parts_that_do_not_fit_never_reach_the_kernel(damage):
    model = mixtures(np.random.default_rng(4))
    with pytest.raises(ValueError, match="inconsistent"):
        replace(model, **damage(model))
