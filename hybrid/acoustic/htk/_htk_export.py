"""A Gaussian model as HTK's hmmdefs and hmmlist, which Julius takes with -h and -hlist."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hybrid._files import atomic_write
from hybrid.acoustic._phones import SILENCE
from hybrid.acoustic._scores import Topology
from hybrid.acoustic.gaussian._gaussians import Gaussians
from hybrid.acoustic.gaussian._mixtures import Mixtures


def export_htk(topology: Topology, gaussians: Gaussians, folder: Path) -> None:
    logical = dict(_logical_names(topology))
    # HTK names an HMM after one of the triphones that it stands for.
    physical: dict[int, str] = {}
    for name, allophone in logical.items():
        physical.setdefault(allophone, name)
    size = gaussians.mixtures.means.shape[2]
    options = (
        f"~o <STREAMINFO> 1 {size} <VECSIZE> {size} <NULLD> <{gaussians.feature_kind}> <DIAGC>"
    )
    hmms = (
        line for allophone, name in physical.items() for line in _hmm(topology, allophone, name)
    )
    _write(folder / "hmmdefs", [options], _states(gaussians.mixtures), hmms)
    pairs = ((name, physical[allophone]) for name, allophone in logical.items())
    _write(folder / "hmmlist", (" ".join(dict.fromkeys(pair)) for pair in pairs))


def _logical_names(topology: Topology) -> Iterator[tuple[str, int]]:
    """With no biphones, Julius scores a word's edge as the best of the triphones it may be."""
    phones = topology.phones
    if topology.contexts is None:
        yield from ((phone, number) for number, phone in enumerate(phones))
        return
    yield SILENCE, topology.allophone(None, SILENCE, None)
    for (left, phone, right), allophone in np.ndenumerate(topology.contexts[:-1, :, :-1]):
        yield f"{phones[left]}-{phones[phone]}+{phones[right]}", int(allophone)


def _states(mixtures: Mixtures) -> Iterator[str]:
    if mixtures.tied:
        for book, present in enumerate(mixtures.present):
            for number, place in enumerate(np.flatnonzero(present).tolist(), start=1):
                yield f'~m "book{book}_{number}"'
                yield from _gaussian(mixtures, book, place)
    for state, book in enumerate(mixtures.codebooks):
        places = np.flatnonzero(mixtures.present[book]).tolist()
        yield f'~s "state{state}"\n<NUMMIXES> {len(places)}'
        if mixtures.tied:
            yield f'<TMIX> "book{book}_"\n{_numbers(mixtures.weights[state, places])}'
            continue
        for number, place in enumerate(places, start=1):
            yield f"<MIXTURE> {number} {mixtures.weights[state, place]:e}"
            yield from _gaussian(mixtures, book, place)


def _gaussian(mixtures: Mixtures, book: int, place: int) -> Iterator[str]:
    for keyword, vectors in (("MEAN", mixtures.means), ("VARIANCE", mixtures.variances)):
        yield f"<{keyword}> {vectors.shape[2]}\n{_numbers(vectors[book, place])}"
    yield f"<GCONST> {-2 * mixtures.peaks[book, place]:e}"


def _hmm(topology: Topology, allophone: int, name: str) -> Iterator[str]:
    states = topology.allophones[allophone]
    yield f'~h "{name}"\n<BEGINHMM>\n<NUMSTATES> {len(states) + 2}'
    for number, state in enumerate(states, start=2):
        yield f'<STATE> {number}\n~s "state{state}"'
    leave = np.array([1, *np.minimum(1 / topology.durations.mean[list(states)], 1)])
    yield f"<TRANSP> {len(states) + 2}"
    yield from map(_numbers, np.diag([*(1 - leave), 0]) + np.diag(leave, 1))
    yield "<ENDHMM>"


def _numbers(values: NDArray[np.floating]) -> str:
    return "".join(f" {value:e}" for value in values.tolist())


def _write(path: Path, *parts: Iterable[str]) -> None:
    with atomic_write(path) as file:
        for lines in parts:
            file.writelines(f"{line}\n".encode() for line in lines)
