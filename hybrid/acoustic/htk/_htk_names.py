"""Which of an HTK model's HMMs stands for each of our phones in each context."""

import logging
from collections.abc import Collection, Iterator, Mapping
from itertools import product

import numpy as np
from numpy.typing import NDArray

from hybrid._errors import InputError
from hybrid._files import StrPath, read_text
from hybrid.acoustic._contexts import with_unknown_neighbours
from hybrid.acoustic._phones import PHONE_SETS, SILENCE
from hybrid.acoustic.htk._htk_scanner import unquoted

# For each of our phones, the model's names for it in the order in which they are tried.
Names = list[tuple[str, ...]]

_SILENCES = (SILENCE, "SIL", "silB", "silE", "sp")
_JULIUS_JAPANESE = {"Q": "q", "zh": "j", "j": "y"}
_MISSING = -1


def read_hmmlist(path: StrPath, defined: Collection[str]) -> dict[str, str]:
    """Each logical name with the name of its HMM."""
    physical: dict[str, str] = {}
    for line, names in _rows(path):
        if len(names) > 2:
            raise InputError("expected a name, or a name and the HMM it stands for", path, line)
        if names[-1] not in defined:
            raise InputError(f"the HMM {names[-1]!r} is not defined", path, line)
        if physical.setdefault(names[0], names[-1]) != names[-1]:
            raise InputError(f"{names[0]!r} is listed twice", path, line)
    if not physical:
        raise InputError("lists no HMMs", path)
    return physical


def phone_names(
    language: str, logical: Collection[str], source: StrPath, phone_map: StrPath | None
) -> Names:
    """From a user's map, or else by the first usual spelling under which no phone is missing."""
    phones = PHONE_SETS[language]
    centres = set(map(_centre, logical))
    spellings: list[dict[str, tuple[str, ...]]]
    if phone_map is not None:
        spellings = [_read_phone_map(phone_map, language)]
    elif language == "ja":
        spellings = [{}, {ours: (theirs,) for ours, theirs in _JULIUS_JAPANESE.items()}]
    elif language == "en":
        spellings = [
            {"AX": ("AX", "AH")},
            {p: (p.lower(),) for p in phones[1:]} | {"AX": ("ax", "ah")},
        ]
    else:
        spellings = [{}]
    candidates = [[({SILENCE: _SILENCES} | s).get(p, (p,)) for p in phones] for s in spellings]
    lacks = [
        [phone for phone, own in zip(phones, names, strict=True) if centres.isdisjoint(own)]
        for names in candidates
    ]
    if missing := min(lacks, key=len):
        cause = f"has no HMM for the phones {' '.join(missing)} of the language {language!r}"
        raise InputError(f"{cause}: give their names with --phones", source)
    return [tuple(name for name in own if name in centres) for own in candidates[lacks.index([])]]


def context_table(names: Names, numbers: Mapping[str, int]) -> NDArray[np.int32]:
    """The number of the HMM for `[left, phone, right]`. The last neighbour is unknown."""
    count = len(names)
    table = np.full((count + 1, count, count + 1), _MISSING, np.int32)
    lefts = [[f"{name}-" for name in own] for own in names] + [[]]
    rights = [[f"+{name}" for name in own] for own in names] + [[]]
    for left, phone, right in np.ndindex(table.shape):
        # A triphone, or else a biphone, or else the monophone.
        forms = product([*lefts[left], ""], [*rights[right], ""], names[phone])
        spelled = (before + centre + after for before, after, centre in forms)
        table[left, phone, right] = next((numbers[n] for n in spelled if n in numbers), _MISSING)
    known = table[:count, :, :count]
    if holes := int((known == _MISSING).sum()):
        logging.getLogger("hybrid").warning(
            "%d of %d triphones have no HMM, and borrow one with another neighbour",
            holes,
            known.size,
        )
        for phone, own in enumerate(names):
            others = (n for name, n in numbers.items() if _centre(name) in own)
            _borrow(known[:, phone], next(others))
    return np.where(table == _MISSING, with_unknown_neighbours(known, np.ones(known.shape)), table)


def _centre(name: str) -> str:
    return name.partition("+")[0].rpartition("-")[2]


def _borrow(hmms: NDArray[np.int32], last_resort: int) -> None:
    """Fill each hole with the commonest HMM that has the same left, or else right, neighbour."""
    for row in (*hmms, *hmms.T):
        if row.max() != _MISSING:
            row[row == _MISSING] = np.bincount(row[row != _MISSING]).argmax()
    hmms[hmms == _MISSING] = last_resort


def _read_phone_map(path: StrPath, language: str) -> dict[str, tuple[str, ...]]:
    names: dict[str, tuple[str, ...]] = {}
    for line, (phone, *theirs) in _rows(path):
        if phone not in PHONE_SETS[language]:
            phones = " ".join(PHONE_SETS[language])
            raise InputError(f"{phone!r} is not one of our phones: {phones}", path, line)
        if phone in names or not 1 <= len(theirs) <= len(_SILENCES):
            cause = (
                f"expected one line for {phone!r}, with 1 to {len(_SILENCES)} of the model's names"
            )
            raise InputError(cause, path, line)
        names[phone] = tuple(theirs)
    return names


def _rows(path: StrPath) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(read_text(path).split("\n"), start=1):
        if line.strip():
            yield number, [unquoted(name) for name in line.split()]
