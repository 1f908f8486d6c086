"""The hassil package as the judge of what Home Assistant's sentences mean."""

import random

import yaml
from hassil import Intents, RangeSlotList, TextSlotList, recognize_best
from hassil.expression import (
    Alternative,
    ListReference,
    Permutation,
    RuleReference,
    TextChunk,
)
from hassil.util import merge_dict

NAMES = {
    "de": {
        "light": "Stehlampe, Licht am Sofa, Lampe 2",
        "switch": "Kaffeemaschine",
        "fan": "Deckenventilator",
        "cover": "Rollo links",
        "lock": "Haustür",
        "media_player": "Fernseher, Radio",
        "climate": "Thermostat Süd",
        "valve": "Hauptventil",
        "scene": "Kino",
        "script": "Gute Nacht",
        "vacuum": "Robbi",
        "lawn_mower": "Schaf",
        "todo": "Aufgaben",
        "weather": "Berlin",
        "sensor": "Außentemperatur",
        "binary_sensor": "Bewegungsmelder",
        "person": "Anna",
    },
    "en": {
        "light": "desk lamp, ceiling light, lamp 2",
        "switch": "coffee maker",
        "fan": "ceiling fan",
        "cover": "left blind",
        "lock": "front door",
        "media_player": "television, radio",
        "climate": "south thermostat",
        "valve": "main valve",
        "scene": "movie",
        "script": "good night",
        "vacuum": "Rover",
        "lawn_mower": "Sheep",
        "todo": "chores",
        "weather": "London",
        "sensor": "outside temperature",
        "binary_sensor": "motion sensor",
        "person": "Anna",
    },
}
PLACES = {
    "de": {"area": ["Küche", "Wohnzimmer", "Bad", "Flur"], "floor": ["Erdgeschoss", "Keller"]},
    "en": {"area": ["kitchen", "living room", "bedroom"], "floor": ["ground floor", "basement"]},
}
FREE_TEXT = {"de": ["Pizza", "rote Äpfel", "Mozart"], "en": ["pizza", "green apples", "Mozart"]}


def home_lists(language):
    names = [
        {"text": text, "domain": domain}
        for domain, texts in NAMES[language].items()
        for text in texts.split(", ")
    ]
    return {"name": names, **PLACES[language]}


def _load(path):
    return yaml.load(
        path.read_text(encoding="utf-8"), getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    )


def merged_tree(root, language):
    """The tree as the one object that hassil takes. A name's domains become its context."""
    merged, index = {"intents": {}}, _load(root / "intents.yaml")
    for pattern in (
        "lists/*",
        f"lists/{language}/*",
        f"rules/{language}/*",
        f"sentences/{language}/*",
    ):
        for path in sorted(root.glob(pattern + ".yaml")):
            merge_dict(merged, _load(path))
    for path in sorted(root.glob(f"sentences/{language}/*/*.yaml")):
        combination = index[path.parent.name]["slot_combinations"].get(path.stem, {})
        for block in _load(path)["data"]:
            if domains := block.get("name_domains"):
                named = isinstance(domains, str)
                domains = combination["name_domain_groups"][domains] if named else domains
                block["requires_context"] = {"domain": domains}
            if "inferred_domain" in block:
                block["slots"] = {"domain": block["inferred_domain"]}
            merge_dict(merged["intents"], {path.parent.name: {"data": [block]}})
    return merged


class Peer:
    def __init__(self, merged, lists):
        self.intents = Intents.from_dict(merged)
        self.lists = self.intents.slot_lists | {
            name: TextSlotList.from_tuples(map(_as_tuple, entries), allow_template=False)
            for name, entries in lists.items()
        }

    def meaning(self, text):
        """The reading that Home Assistant would choose."""
        best = recognize_best(text, self.intents, self.lists, best_slot_name="name")
        slots = best and {name: entity.value for name, entity in best.entities.items()}
        return best and {"intent": best.intent.name, "slots": slots}

    def sample(self, count, seed=0):
        """Random sentences, from every template in turn."""
        chance = random.Random(seed)
        blocks = [block for intent in self.intents.intents.values() for block in intent.data]
        templates = [(sentence, block) for block in blocks for sentence in block.sentences]
        chance.shuffle(templates)
        for sentence, block in (templates * (count // len(templates) + 1))[:count]:
            yield " ".join(self._spell(sentence.expression, block, chance).split())

    def _spell(self, expression, block, chance):
        if isinstance(expression, TextChunk):
            return expression.original_text
        if isinstance(expression, RuleReference):
            rules = self.intents.expansion_rules | block.expansion_rules
            return self._spell(rules[expression.rule_name].expression, block, chance)
        if isinstance(expression, ListReference):
            return self._spell_list(expression.list_name, block, chance)
        items = expression.items
        if isinstance(expression, Alternative):
            items = [chance.choice(items)]
        elif isinstance(expression, Permutation):
            items = chance.sample(items, len(items))
        return "".join(self._spell(item, block, chance) for item in items)

    def _spell_list(self, name, block, chance):
        found = (self.lists | block.slot_lists)[name]
        if isinstance(found, RangeSlotList):
            return str(chance.choice(list(found.get_numbers())))
        if not isinstance(found, TextSlotList):
            return chance.choice(FREE_TEXT[self.intents.language])
        domains = block.requires_context.get("domain")
        fitting = [
            v for v in found.values if not (domains and v.context) or v.context["domain"] in domains
        ]
        return self._spell(chance.choice(fitting or found.values).text_in, block, chance)


def _as_tuple(entry):
    entry = {"text": entry} if isinstance(entry, str) else entry
    context = {"domain": entry["domain"]} if "domain" in entry else None
    return entry["text"], entry.get("value", entry["text"]), context


def comparable(meaning):
    """Without our key `scope`, and with texts as they are spoken, since a wildcard gives words."""
    from hybrid.language.text._words import tokenize

    if not meaning:
        return None
    slots = {k: tokenize(v) if isinstance(v, str) else v for k, v in meaning["slots"].items()}
    return meaning["intent"], slots
