"""Settings dataclasses from TOML tables, with their names, types and ranges checked."""

from collections.abc import Mapping
from dataclasses import MISSING, field, fields
from difflib import get_close_matches
from pathlib import Path
from types import UnionType
from typing import Any, TypeVar, get_type_hints

from hybrid._errors import InputError

T = TypeVar("T")


def setting(default: Any, low: float, high: float) -> Any:
    """A numeric setting with its allowed range."""
    return field(default=default, metadata={"range": (low, high)})


def choice(default: Any, *allowed: str) -> Any:
    """A setting that is one of, or a list of, the allowed words."""
    return field(default=default, metadata={"allowed": allowed})


def read_settings(kind: type[T], table: object, place: str, path: Path) -> T:
    if not isinstance(table, dict):
        raise InputError(f"{place} must be a table", path)
    known = {entry.name: entry for entry in fields(kind)}  # type: ignore[arg-type]
    refuse_unknown(table, tuple(known), place, path)
    for name, hint in get_type_hints(kind).items():
        if name in table:
            if problem := _problem(table[name], hint, known[name].metadata):
                raise InputError(f"{place}: {name} must be {problem}, not {table[name]!r}", path)
        elif known[name].default is MISSING:
            raise InputError(f"{place} needs a {name}", path)
    return kind(**{k: tuple(v) if isinstance(v, list) else v for k, v in table.items()})


def _problem(value: object, hint: Any, limits: Mapping[str, Any]) -> str | None:
    if isinstance(hint, UnionType):
        hint = hint.__args__[0]
    if element := next(iter(getattr(hint, "__args__", ())), None):
        if not isinstance(value, list):
            return "a list"
        problem = next(filter(None, (_problem(item, element, limits) for item in value)), None)
        return problem and f"a list, each {problem}"
    if type(value) is not hint and not (hint is float and type(value) is int):
        return {int: "a whole number", float: "a number", str: "text", bool: "true or false"}[hint]
    if "range" in limits and not limits["range"][0] <= value <= limits["range"][1]:
        return "from {:g} to {:g}".format(*limits["range"])
    if "allowed" in limits and value not in limits["allowed"]:
        return "one of " + ", ".join(limits["allowed"])
    return None


def refuse_unknown(table: dict[str, Any], known: tuple[str, ...], place: str, path: Path) -> None:
    for name in table:
        if name not in known:
            near = get_close_matches(name, known, n=1)
            hint = f"did you mean {near[0]}?" if near else "it takes " + ", ".join(known)
            raise InputError(f"{place} has no setting {name!r}: {hint}", path)
