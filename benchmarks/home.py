"""de/home on Home Assistant's German sentences: typed, spoken by Pico, and with long lists."""

import argparse
import json
import random

from _common import CpuTimer, pico, print_table, shared

from hybrid import Recognizer
from hybrid.audio._reading import SAMPLE_RATE
from hybrid.language.grammar._loading import load_grammar
from hybrid.language.lexicon._lexicon import load_lexicon
from hybrid.parsing._parser import parse_text

DEVICES = {
    "lampe": "light",
    "leuchte": "light",
    "lüfter": "fan",
    "schalter": "switch",
    "rollo": "cover",
}


def home_lists() -> dict:
    return json.loads(shared("text", "home-lists.json").read_text(encoding="utf-8"))


def published_sentences() -> list[dict]:
    lines = shared("text", "home-dev.jsonl").read_text(encoding="utf-8").splitlines()
    return [json.loads(line) for line in lines]


def agrees(meaning: dict | None, published: dict) -> bool:
    """The published meanings have no `scope` or `ask`, and no `domain` in a question."""
    if not isinstance(meaning, dict) or meaning["intent"] != published["intent"]:
        return False
    slots, expected = dict(meaning["slots"]), dict(published["slots"])
    if meaning["intent"] == "HassGetState":
        slots.pop("domain", None)
        if expected.get("state") == "zu Hause":
            expected["state"] = "home"
    return slots == expected


def home_sentences(count: int | None = None, seed: int = 0) -> list[dict]:
    """A sample whose meanings have the further keys, wherever the typed sentence agrees."""
    rows = published_sentences()
    random.Random(seed).shuffle(rows)
    grammar = load_grammar("de/home", lists=home_lists())
    for row in rows[:count]:
        if (found := parse_text(grammar, row["text"])) and agrees(found.meaning, row["meaning"]):
            row["meaning"] = found.meaning
    return rows[:count]


def with_more_names(lists: dict, count: int) -> dict:
    """The lists filled up with compounds of common nouns: Gartenlampe, Tischlüfter."""
    lexicon = load_lexicon("de")
    forms = (form for word in lexicon.common_words() for form in lexicon.analyse(word)[:1])
    nouns = (f.spelling for f in forms if f.category[0] == "noun" and f.spelling == f.lemma)
    names = {name["text"]: name for name in lists["name"]}
    for noun in nouns:
        for head, domain in DEVICES.items():
            names.setdefault(noun + head, {"text": noun + head, "domain": domain})
        if len(names) >= count:
            break
    return lists | {"name": [*lists["name"], *list(names.values())[len(lists["name"]) : count]]}


def typed(rows: list[dict], errors: bool) -> list[object]:
    with CpuTimer() as loading:
        grammar = load_grammar("de/home", lists=home_lists())
    with CpuTimer() as parsing:
        meanings = [(found := parse_text(grammar, row["text"])) and found.meaning for row in rows]
    pairs = zip(rows, meanings, strict=True)
    wrong = [
        (row["text"], meaning) for row, meaning in pairs if not agrees(meaning, row["meaning"])
    ]
    if errors:
        print(*wrong, sep="\n")
    exact = f"{1 - len(wrong) / len(rows):.1%}"
    each = f"{1000 * parsing.seconds / len(rows):.1f} ms a sentence"
    return [
        "typed",
        len(home_lists()["name"]),
        len(rows),
        exact,
        "",
        f"{loading.seconds:.1f} s",
        each,
    ]


def spoken(rows: list[dict], lists: dict, model: str, errors: bool) -> list[object]:
    recordings = [pico(row["text"]) for row in rows]
    with CpuTimer() as loading:
        recognizer = Recognizer(grammar="de/home", model=model, lists=lists)
        recognizer.understand(recordings[0], SAMPLE_RATE)
    with CpuTimer() as running:
        results = [recognizer.understand(samples, SAMPLE_RATE) for samples in recordings]
    wrong = [
        (r["text"], s) for r, s in zip(rows, results, strict=True) if s.meaning != r["meaning"]
    ]
    if errors:
        for text, result in wrong:
            print(f"{text} -> {result.status} {result.confidence:.2f} {result.text}")
    refused = sum(result.status != "understood" for result in results)
    factor = running.seconds / (sum(map(len, recordings)) / SAMPLE_RATE)
    shares = f"{1 - len(wrong) / len(rows):.1%}", f"{refused / len(rows):.1%}"
    times = f"{loading.seconds:.1f} s", f"{factor:.3f} × real time"
    return ["Pico", len(lists["name"]), len(rows), *shares, *times]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--spoken", type=int, default=200, help="sentences for Pico to speak")
    parser.add_argument("--names", type=int, default=10_000, help="length of the long list")
    parser.add_argument("--model", default="de")
    parser.add_argument("--errors", action="store_true", help="print each wrong result")
    options = parser.parse_args()
    table = [typed(published_sentences(), options.errors)]
    rows = home_sentences(options.spoken)
    if rows:
        table.append(spoken(rows, home_lists(), options.model, options.errors))
    if rows and options.names:
        lists = with_more_names(home_lists(), options.names)
        table.append(spoken(rows[: len(rows) // 4 + 1], lists, options.model, options.errors))
    print_table(["Input", "Names", "Sentences", "Exact", "Refused", "Start", "CPU time"], table)


if __name__ == "__main__":
    main()
