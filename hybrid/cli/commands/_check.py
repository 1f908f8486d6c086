"""`hybrid check`: the slips in a grammar, each with its place."""

import logging
import sys

import click

from hybrid.cli import _options as options
from hybrid.cli._output import print_json, printable
from hybrid.language.grammar._loading import load_grammar
from hybrid.language.grammar.checks._checks import check
from hybrid.parsing._sound_alikes import sound_alikes


@click.command()
@options.grammar
@options.language
@options.lists
@options.as_json
def command(grammar: str, language: str | None, lists: str | None, as_json: bool) -> None:
    """Find slips in rules, meanings and lists, unknown words, and phrases that sound alike.

    Exits with 1 if there is an error; warnings alone leave the status at 0.
    """
    rules = load_grammar(grammar, language=language, lists=lists, quiet=True)
    for notice in rules.draft.notices:
        if notice.level == "note":
            logging.getLogger("hybrid").info("%s: %s", notice.place, notice.message)
    findings = check(rules, sound_alikes(rules))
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
