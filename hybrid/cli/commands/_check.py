"""`hybrid check`: the slips in a grammar, each with its place."""

import sys

import click

from hybrid.cli import _options as options
from hybrid.cli._output import print_json, printable
from hybrid.language.grammar._checks import check
from hybrid.language.grammar._loading import load_grammar


@click.command()
@options.grammar
@options.lists
@options.as_json
def command(grammar: str, lists: str | None, as_json: bool) -> None:
    """Find undefined, unreachable and unproductive rules, arity slips and unknown words.

    Exits with 1 if there is an error; warnings alone leave the status at 0.
    """
    findings = check(load_grammar(grammar, lists=lists))
    for finding in findings:
        level = "error" if finding.is_error else "warning"
        if as_json:
            described = {"level": level, "kind": finding.kind, "message": finding.message}
            print_json(finding.place._asdict() | described)
        else:
            print(printable(f"{finding.place}: {level}: {finding.kind}: {finding.message}"))
    errors = sum(finding.is_error for finding in findings)
    if not as_json:
        print(f"errors: {errors}, warnings: {len(findings) - errors}")
    sys.exit(int(errors > 0))
