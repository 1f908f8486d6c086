"""The report of `hybrid evaluate`, for people."""

import json
from collections.abc import Iterator
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from hybrid._error_counts import align_tokens
from hybrid.cli._output import print_trimmed, printable

Json = dict[str, Any]

_PHONE_RATES = {
    "Errors against canonical forms": ("phones", "canonical_error_rate"),
    "Adjusted phone accuracy": ("phones", "adjusted_accuracy"),
    "Adjusted sentences correct": ("sentences", "adjusted_rate"),
    "Sentences in the top 10": ("sentences", "top_10_rate"),
    "Adjusted, in the top 10": ("sentences", "adjusted_top_10_rate"),
}


def show_report(console: Console, report: Json, *, details: bool) -> None:
    if details:
        for mistake in report["mistakes"]:
            console.print(*_mistake(mistake), sep="\n", soft_wrap=True)
        console.line(bool(report["mistakes"]))
        print_trimmed(console, _speakers(report["speakers"]))
        console.line()
    table = Table.grid(padding=(0, 2))
    table.add_column()
    table.add_column(justify="right", style="bold")
    table.add_column(style="dim")
    for row in _rows(report):
        table.add_row(*row)
    print_trimmed(console, table)


def _rows(report: Json) -> Iterator[tuple[str, str, str]]:
    statuses = ", ".join(f"{count} {status}" for status, count in report["statuses"].items())
    yield "Utterances", str(report["utterances"]), statuses
    key, unit = _unit(report)
    if counts := report[key]:
        kinds = "S {substitutions}, D {deletions}, I {insertions}".format(**counts)
        yield f"{unit}s correct", f"{counts['correct_rate']:.1%}", f"of {counts['total']}"
        yield f"{unit} accuracy", f"{counts['accuracy']:.1%}", ""
        yield f"{unit} error rate", f"{counts['error_rate']:.1%}", f"{kinds}; {_interval(counts)}"
    for label, key in (("Sentences correct", "sentences"), ("Exact meanings", "meanings")):
        if share := report[key]:
            count = f"{share['correct']} of {share['total']}"
            yield label, f"{share['correct_rate']:.1%}", f"{count}; {_interval(share)}"
    for label, (section, rate) in _PHONE_RATES.items():
        if rate in (report.get(section) or ()):
            yield label, f"{report[section][rate]:.1%}", ""
    if report["real_time_factor"] is not None:
        times = f"{report['cpu_seconds']:.1f} s of CPU for {report['audio_seconds']:.1f} s of audio"
        yield "Real-time factor", f"{report['real_time_factor']:.3f}", times


def _unit(measures: Json) -> tuple[str, str]:
    return ("phones", "Phone") if "phones" in measures else ("words", "Word")


def _interval(measure: Json) -> str:
    return "95% interval {:.1%} to {:.1%}".format(*measure["interval"])


def _speakers(speakers: Json) -> Table:
    table = Table("Speaker", box=None, pad_edge=False)
    key, unit = _unit(next(iter(speakers.values())))
    for title in ("Utterances", f"{unit} errors", "Sentences correct", "Exact meanings"):
        table.add_column(title, justify="right")
    columns = ((key, "error_rate"), ("sentences", "correct_rate"), ("meanings", "correct_rate"))
    for name, own in speakers.items():
        rates = (f"{own[key][rate]:.1%}" if own[key] else "" for key, rate in columns)
        table.add_row(Text(printable(name)), str(own["utterances"]), *rates)
    return table


def _mistake(mistake: Json) -> Iterator[Text]:
    yield Text.assemble((printable(mistake["id"]), "cyan"), (f"  {mistake['status']}", "dim"))
    said, heard = Text("  said      "), Text("  heard     ")
    for one, other in align_tokens(mistake["said"].split(), mistake["heard"].split()):
        width = max(len(one or ""), len(other or ""))
        style = "red" if one != other and mistake["said"] else ""
        said.append((one or "*").ljust(width) + " ", style)
        heard.append((other or "*").ljust(width) + " ", style)
    said.rstrip()
    heard.rstrip()
    yield from (said, heard) if mistake["said"] else (heard,)
    if mistake["expected_meaning"] not in (None, mistake["meaning"]):
        for label, key in (("meant", "expected_meaning"), ("taken as", "meaning")):
            value = json.dumps(mistake[key], ensure_ascii=False, sort_keys=True)
            yield Text(f"  {label:10}{printable(value)}")
