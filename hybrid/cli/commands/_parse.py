"""`hybrid parse`: trees and meanings of typed sentences, or why there are none."""

import json
import math
import sys
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

import click

from hybrid._cache import settle_heap
from hybrid._errors import HybridError
from hybrid._files import decode_text
from hybrid.cli import _options as options
from hybrid.cli._output import print_json, printable, report_error, terminal
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._loading import load_grammar
from hybrid.language.grammar._meanings import Refusal
from hybrid.parsing._parser import Parse, parse_text
from hybrid.parsing.explaining._diagnosis import diagnose_text

Report = dict[str, Any]


@click.command()
@click.argument("text", nargs=-1, type=options.TypedText())
@options.grammar
@options.language
@options.lists
@click.option("--lattice", metavar="FILE", help="Parse a word lattice in HTK SLF instead.")
@options.nbest
@options.as_json
def command(
    text: tuple[str, ...],
    grammar: str,
    language: str | None,
    lists: str | None,
    lattice: str | None,
    nbest: int,
    as_json: bool,
) -> None:
    """Parse TEXT, or without it each line of stdin."""
    rules = load_grammar(grammar, language=language, lists=lists)
    if lattice is not None:
        if text:
            raise click.UsageError("give TEXT or --lattice, not both")
        report = _describe_lattice(rules, lattice, nbest)
        (print_json if as_json else show)(report)
        return
    failed = False
    for sentence in [" ".join(text)] if text else _lines_of_stdin():
        try:
            if isinstance(sentence, HybridError):
                raise sentence
            report = describe(rules, sentence, nbest)
        except HybridError as error:
            report, failed = _report("error", "", reason=str(error)), True
        if as_json:
            print_json(report)
        else:
            show(report)
        if not text:
            settle_heap()
    sys.exit(int(failed))


def _lines_of_stdin() -> Iterator[str | HybridError]:
    """Line by line, so that a pipe gets each answer at once; UTF-16 cannot be split as bytes."""
    stream = sys.stdin.buffer
    for number, line in enumerate(stream, 1):
        wide = number == 1 and (b"\0" in line or line[:2] in (b"\xff\xfe", b"\xfe\xff"))
        try:
            text = decode_text(line + stream.read() if wide else line, f"stdin, line {number}")
        except HybridError as error:
            yield error
        else:
            yield from text.removesuffix("\n").split("\n")


def describe(grammar: Grammar, sentence: str, nbest: int = 1) -> Report:
    """The JSON object for one sentence."""
    if best := parse_text(grammar, sentence):
        if isinstance(best.meaning, Refusal):
            return _report("rejected", best.text, reason=best.meaning)
        ranked = [_derivation(each) for each in islice(chain([best], best.alternatives()), nbest)]
        count = None if best.count == math.inf else best.count
        found = {"parses": count, "confidence": 1.0, "alternatives": ranked}
        return _report("understood", best.text) | ranked[0] | found
    diagnosis = diagnose_text(grammar, sentence)
    partial = any(island.category for island in diagnosis.islands)
    return _report(
        "partial" if partial else "rejected",
        diagnosis.text,
        reason=diagnosis.reason,
        islands=[{"label": island.label, "text": island.text} for island in diagnosis.islands],
        clashes=[
            {"text": clash.text, "rule": str(clash.place), "values": clash.values or None}
            for clash in diagnosis.clashes
        ],
    )


def _describe_lattice(grammar: Grammar, path: str, nbest: int) -> Report:
    from hybrid.search.island._lattice_parsing import parse_lattice
    from hybrid.search.lattice._slf import read_slf

    words, score, edges, finished = parse_lattice(grammar, read_slf(path))
    if not finished:
        report_error(
            f"{path}: the search ran out of budget; the lattice may hold a better sentence"
        )
    stats = {"edges": edges, "finished": finished}
    return describe(grammar, " ".join(words), nbest) | {"score": round(score, 3), "stats": stats}


def _report(status: str, text: str, **known: Any) -> Report:
    nothing = {"meaning": None, "confidence": 0.0, "reason": None, "parses": 0, "weight": None}
    lists: Report = {"tree": None, "alternatives": [], "islands": [], "clashes": []}
    return {"status": status, "text": text, **nothing, **lists, **known}


def _derivation(parse: Parse) -> Report:
    tree = parse.tree.to_json()
    return {"text": parse.text, "meaning": parse.meaning, "weight": parse.weight, "tree": tree}


def show(report: Report) -> None:
    if report["status"] == "error":
        report_error(report["reason"])
    elif report["status"] == "understood":
        _show_parses(report)
    else:
        islands = " ".join(f"[{each['label']} {each['text']}]" for each in report["islands"])
        lines = [f"{report['text']}  (no parse)", f"reason: {report['reason']}"]
        rules = (filter(None, (clash["rule"], clash["values"])) for clash in report["clashes"])
        lines += [f"rule: {': '.join(rule)}" for rule in rules]
        print(printable("\n".join([*lines, f"islands: {islands}"])), flush=True)


def _show_parses(report: Report) -> None:
    from hybrid.cli.views._trees import rich_tree

    count = report["parses"]
    parses = {None: "infinitely many parses", 1: "1 parse"}.get(count) or f"{count:,} parses"
    print(printable(f"{report['text']}  ({parses})"), flush=True)
    for derivation in report["alternatives"]:
        terminal().print(rich_tree(derivation["tree"]))
        meaning = json.dumps(derivation["meaning"], ensure_ascii=False)
        print(printable(f"meaning: {meaning}"), flush=True)
