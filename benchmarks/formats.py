"""Home Assistant's sentences: loaded, beside hassil, and spoken. And the cost of long lists."""

import argparse
import json
import logging
import os
import random
import sys
import tempfile
from collections import Counter
from functools import partial
from itertools import islice
from pathlib import Path

import soundfile
from _common import CpuTimer, pico, print_table, run_hybrid, shared

from hybrid import Recognizer
from hybrid._cache import cache_folder
from hybrid._files import bundled
from hybrid.language.grammar._loading import load_grammar
from hybrid.language.lexicon._lexicon import load_lexicon
from hybrid.language.text._words import spoken_words
from hybrid.parsing._parser import parse, parse_text
from hybrid.parsing.generating._generation import generate

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from support.hassil_peer import FREE_TEXT, Peer, comparable, home_lists, merged_tree

LANGUAGES = ("de", "en")
RECORDING = bundled("demos", "synthetic", "licht.flac")


def tree() -> Path:
    return shared("grammars", "hassil", "intents")


def loading(_: argparse.Namespace) -> None:
    """Whole processes: `parse` with an empty cache and a warm one, and `understand`, warm."""
    rows, usual_cache = [], str(cache_folder())
    for language, text in (("de", "Licht in der Küche an"), ("en", "turn on the desk lamp")):
        with tempfile.TemporaryDirectory() as folder:
            lists, recording = Path(folder, "lists.json"), Path(folder, "command.wav")
            lists.write_text(json.dumps(home_lists(language)))
            soundfile.write(recording, pico(text, language), 16000)
            grammar = ("-g", tree(), "--language", language, "--lists", lists)
            os.environ["HYBRID_CACHE"] = folder
            runs = [run_hybrid("parse", text, *grammar) for _ in range(2)]
            os.environ["HYBRID_CACHE"] = usual_cache
            run_hybrid("understand", recording, *grammar)
            runs.append(run_hybrid("understand", recording, *grammar))
        rows.append((language, *(f"{run.cpu:.1f} s" for run in runs)))
    print_table(("Language", "`parse`, empty cache", "`parse`, warm", "`understand`, warm"), rows)


def beside_hassil(options: argparse.Namespace) -> None:
    rows = []
    for language in LANGUAGES:
        lists = home_lists(language)
        peer = Peer(merged_tree(tree(), language), lists)
        grammar = load_grammar(tree(), language=language, lists=lists)
        own = (parse(grammar, words).text for words in generate(grammar, options.seed))
        sampled = list(peer.sample(options.count, options.seed))
        damaged = map(partial(damage, chance=random.Random(options.seed)), sampled[::2])
        rows.append(compare(f"{language}, from the templates", sampled, peer, grammar))
        rows.append(compare(f"{language}, damaged", damaged, peer, grammar))
        rows.append(
            compare(f"{language}, generated", islice(own, options.count // 4), peer, grammar)
        )
    lists = json.loads(shared("text", "home-lists.json").read_text())
    lines = shared("text", "home-dev.jsonl").read_text().splitlines()
    texts = (json.loads(line)["text"] for line in lines)
    grammar = load_grammar(tree(), language="de", lists=lists)
    rows.append(compare("de, home-dev", texts, Peer(merged_tree(tree(), "de"), lists), grammar))
    kinds = ("Both refuse", "Only hassil", "Only hybrid", "Other meaning")
    print_table(("Sentences", "Count", "Equal", *kinds), rows)


def damage(text: str, chance: random.Random) -> str:
    """With one word left out, or swapped with the word before it."""
    words = text.split()
    at = chance.randrange(len(words))
    if at and chance.random() < 0.5:
        words[at - 1 : at + 1] = words[at], words[at - 1]
    elif len(words) > 1:
        del words[at]
    return " ".join(words)


def compare(name, texts, peer, grammar) -> tuple:
    counts, refusals = Counter(), 0
    for text in texts:
        theirs, best = peer.meaning(text), parse_text(grammar, text)
        ours = best and best.meaning
        kind = "equal" if comparable(theirs) == comparable(ours) else (bool(theirs), bool(ours))
        counts[kind] += 1
        refusals += not theirs and not ours
        if kind != "equal":
            print(f"{text}\n  hassil {theirs}\n  hybrid {ours}", file=sys.stderr)
    others = (counts[kind] for kind in ((True, False), (False, True), (True, True)))
    return name, counts.total(), f"{counts['equal'] / counts.total():.1%}", refusals, *others


def spoken(options: argparse.Namespace) -> None:
    """Random sentences from the templates, in Pico's voice."""
    rows = []
    for language in LANGUAGES:
        lists = home_lists(language)
        peer = Peer(merged_tree(tree(), language), lists)
        recognizer = Recognizer(tree(), language=language, lists=lists)
        recognizer.understand(RECORDING)
        counts, seconds, cpu = Counter(), 0.0, 0.0
        for text in peer.sample(options.count, options.seed):
            samples = pico(" ".join(spoken_words(text, language)), language)
            with CpuTimer() as timer:
                result = recognizer.understand(samples, 16000)
            seconds, cpu = seconds + len(samples) / 16000, cpu + timer.seconds
            outcome = judge(result.meaning, peer.meaning(text), FREE_TEXT[language])
            counts[outcome] += 1
            if outcome != "right":
                print(f"{outcome}: {text} | {result.text} | {result.reason}", file=sys.stderr)
        outcomes = (counts[name] for name in ("right", "refused", "misheard", "wrong"))
        rows.append((language, counts.total(), *outcomes, f"{cpu / seconds:.2f}"))
    kinds = ("Right", "Refused", "Free text misheard", "Otherwise wrong")
    print_table(("Language", "Sentences", *kinds, "Real-time factor"), rows)


def judge(ours, theirs, free_texts) -> str:
    """A meaning is only `misheard` if it differs in nothing but the words of a wildcard."""
    if ours is None:
        return "refused"
    if comparable(ours) == comparable(theirs):
        return "right"
    free = {slot: text for slot, text in theirs["slots"].items() if text in free_texts}
    mended = ours | {"slots": {slot: free.get(slot, v) for slot, v in ours["slots"].items()}}
    return "misheard" if comparable(mended) == comparable(theirs) else "wrong"


def long_lists(_: argparse.Namespace) -> None:
    """A whole `hybrid understand` process with de/home. Half of the names have two words."""
    common = load_lexicon("de").common_words()
    words = [word.title() for word in common if word.isalpha() and len(word) > 5][2000:]
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for count in (10, 2500, 10_000):
            texts = (
                f"{words[n]} {words[n * 7 % 9000]}" if n % 2 else words[n] for n in range(count)
            )
            lists = Path(folder, "lists.json")
            lists.write_text(json.dumps({"name": [{"text": t, "domain": "light"} for t in texts]}))
            call = ("understand", RECORDING, "-g", "de/home", "--lists", lists)
            first, warm = run_hybrid(*call), run_hybrid(*call)
            rows.append(
                (count, *(f"{run.cpu:.1f} s, {run.megabytes:.0f} MB" for run in (first, warm)))
            )
    print_table(("Names", "First start", "Later starts"), rows)


def main() -> None:
    tasks = {"loading": loading, "hassil": beside_hassil, "spoken": spoken, "lists": long_lists}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=tasks)
    parser.add_argument("--count", type=int, default=100, help="sentences in each language")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    logging.getLogger("hybrid").setLevel(logging.ERROR)
    tasks[options.task](options)


if __name__ == "__main__":
    main()
