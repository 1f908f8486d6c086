"""hassil's context, such as the domain of a device, as the arguments of lists."""

from collections.abc import Iterable
from typing import NamedTuple

from hybrid.language.grammar._draft import Excluded
from hybrid.language.grammar._lists import feature_values
from hybrid.language.grammar._meanings import Json
from hybrid.language.grammar._terms import Term, Var, one_of
from hybrid.language.grammar.importers.templates._hassil_files import SentenceBlock
from hybrid.language.grammar.importers.templates._yaml import Yaml

# Home Assistant fills these from where the speaker is, which no sentence tells.
SPEAKERS_PLACE = ("area", "floor")


class Demands(NamedTuple):
    """What a block of sentences asks of the context."""

    required: tuple[tuple[str, frozenset[Term]], ...] = ()
    excluded: tuple[Excluded, ...] = ()
    copied: tuple[tuple[str, str], ...] = ()  # a key, and the slot that gets its value

    def arguments(self, keys: Iterable[str | Excluded]) -> list[Term]:
        """Those with which the block's sentences use a list that has these keys."""
        wanted: dict[str | Excluded, Iterable[Term]] = {key: ["yes"] for key in self.excluded}
        wanted.update(self.required)
        return [one_of(wanted[key]) if key in wanted else Var() for key in keys]


def read_demands(block: SentenceBlock) -> Demands:
    required, copied, excluded = {}, [], []
    for key, demand in _pairs(block, "requires_context"):
        if values := _values(demand):
            required[key] = values
        slot = demand.value().get("slot") if demand.is_mapping else None
        if slot and key not in SPEAKERS_PLACE:
            copied.append((key, slot if isinstance(slot, str) else key))
    for key, demand in _pairs(block, "excludes_context"):
        excluded.append(Excluded(key, _values(demand)))
    if domains := block.fields.get("name_domains"):
        required["domain"] = _values(_domain_group(domains, block) if domains.is_text else domains)
    return Demands(tuple(required.items()), tuple(excluded), tuple(copied))


def context_keys(all_demands: Iterable[Demands]) -> tuple[str | Excluded, ...]:
    keys: list[str | Excluded] = []
    for demands in all_demands:
        keys += [key for key, _ in (*demands.required, *demands.copied)]
        keys += demands.excluded
    return tuple(dict.fromkeys(keys))


def key_name(key: str | Excluded) -> str:
    return key.key if isinstance(key, Excluded) else key


def plain_value(given: Json) -> Json:
    """A context's value may stand alone or under `value`."""
    return given.get("value") if isinstance(given, dict) else given


def is_about_the_speakers_place(block: SentenceBlock) -> bool:
    marked = block.combination.get("context_area")
    asked = (key for key, _ in _pairs(block, "requires_context"))
    return bool(marked and marked.value()) or any(key in SPEAKERS_PLACE for key in asked)


def _pairs(block: SentenceBlock, name: str) -> list[tuple[str, Yaml]]:
    return block.fields[name].pairs(name) if name in block.fields else []


def _values(demand: Yaml) -> frozenset[Term]:
    try:
        return frozenset(feature_values(plain_value(demand.value())))
    except ValueError as error:
        raise demand.place.error(f"this value {error}") from None


def _domain_group(name: Yaml, block: SentenceBlock) -> Yaml:
    """A single name is that of a group in the tree's intents.yaml, or else of a domain."""
    groups = block.combination.get("name_domain_groups")
    found = groups.mapping("groups").get(name.text("a name")) if groups else None
    if not found and name.text("a name") == "default":
        raise name.place.error("this group of domains is in intents.yaml: give the whole tree")
    return found or name
