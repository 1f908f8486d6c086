"""Triphone states tied by decision trees, one for each state of each phone."""

from collections.abc import Iterator

import numpy as np

from hybrid.training.gaussian._state_network import (
    LEFT,
    Mask,
    Moments,
    Split,
    SplitState,
    StateNetwork,
    Tokens,
)


def cluster_by_trees(tokens: Tokens, size: int) -> StateNetwork:
    by_phone = [tokens.monophone_states(phone) for phone in range(len(tokens.phones))]
    sounds = np.array(
        [[tokens.moments_by_neighbour(s)[LEFT].sum(axis=0) for s in chain] for chain in by_phone]
    )
    # The questions need no phonetician: they are the classes of phones that sound alike.
    classes = [c for by_position in sounds.swapaxes(0, 1) for c in _classes(tokens, by_position)]
    questions = np.unique(classes, axis=0)
    # Of equal questions the first wins, and the widest takes unheard phones along with their like.
    questions = questions[np.argsort(-questions.sum(axis=1), kind="stable")]

    def propose(state: SplitState) -> Iterator[Split]:
        sums = tokens.moments_by_neighbour(state)
        if split := tokens.best_contextual_split(state, sums, (questions, questions)):
            yield split

    network = StateNetwork(tokens, by_phone)
    network.grow(size, propose)
    return network


def _classes(tokens: Tokens, sounds: Moments) -> Iterator[Mask]:
    """Each phone alone, and each class made by merging the two that lose least likelihood by it."""
    # Every phone weighs the same, or the rare ones would merge first whatever their sound.
    sounds = 100 * sounds / np.maximum(sounds[:, -1:], 1)
    members = np.eye(len(sounds), dtype=bool)
    yield from members
    while len(members) > 2:
        sums = members @ sounds
        apart = tokens.likelihood(sums)
        losses = apart[:, None] + apart - tokens.likelihood(sums[:, None] + sums)
        np.fill_diagonal(losses, np.inf)
        pair = list(divmod(int(losses.argmin()), len(members)))
        members = np.vstack([np.delete(members, pair, axis=0), members[pair].any(axis=0)])
        yield members[-1]
