"""Made-up Gaussian models, and their densities by the textbook formula."""

import numpy as np

from hybrid.acoustic.gaussian._mixtures import Mixtures


def mixtures(rng, *, states=7, books=3, size=8, dimensions=5):
    """The first codebook's last Gaussian is padding, and lies where it would matter."""
    means = rng.normal(0, 2, (books, size, dimensions)).astype(np.float32)
    variances = rng.uniform(0.3, 3, means.shape).astype(np.float32)
    codebooks = rng.permutation(np.arange(states) % books).astype(np.int32)
    weights = rng.uniform(0.05, 1, (states, size)).astype(np.float32)
    means[0, -1], weights[codebooks == 0, -1] = 0, 0
    return Mixtures(means, variances, codebooks, weights / weights.sum(axis=1, keepdims=True))


def textbook(mixtures, features, best=None):
    """Log densities, shape (frames, states), from all or the `best` Gaussians of each codebook."""
    columns = []
    for book, weights in zip(mixtures.codebooks, mixtures.weights, strict=True):
        used = weights > 0
        means, variances = (
            a[book, used].astype(float) for a in (mixtures.means, mixtures.variances)
        )
        terms = np.exp(-((features[:, None] - means) ** 2) / (2 * variances))
        densities = (terms / np.sqrt(2 * np.pi * variances)).prod(axis=2)
        if best and best < used.sum():
            densities[densities < np.sort(densities)[:, [-best]]] = 0
        columns.append(np.log(densities @ weights[used]))
    return np.column_stack(columns)
