"""Feature values in the words of a school grammar. A value that is not here is never shown."""

from collections.abc import Collection
from typing import Any

_FEATURES: dict[str, dict[Any, str]] = {
    "case": {"nom": "nominative", "gen": "genitive", "dat": "dative", "acc": "accusative"}
    | {"akk": "accusative"},
    "number": {"sg": "singular", "pl": "plural"},
    "gender": {"masc": "masculine", "fem": "feminine", "neut": "neuter", "mask": "masculine"},
}
# These say something only where they are known to come from the German lexicon.
_GERMAN_FEATURES: dict[str, dict[Any, str]] = {
    "person": {1: "first person", 2: "second person", 3: "third person"},
    "ending": {ending: f"-{ending}" for ending in ("e", "en", "er", "es", "em")} | {"none": ""},
}
for _names in _FEATURES.values():
    _names.update({name: name for name in list(_names.values())})


def feature_of(values: Collection[Any], *, german: bool = False) -> str | None:
    """The feature that has all these values: `case` for nom and dat."""
    features = _FEATURES | _GERMAN_FEATURES if german else _FEATURES
    fitting = (name for name, known in features.items() if all(v in known for v in values))
    return next(fitting, None) if values else None


def in_words(values: Collection[Any]) -> str:
    """`nominative or accusative`, for values that `feature_of` knows."""
    names = (_FEATURES | _GERMAN_FEATURES)[feature_of(values, german=True) or ""]
    return " or ".join(dict.fromkeys(name for value, name in names.items() if value in values))
