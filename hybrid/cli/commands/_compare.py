"""`hybrid compare`."""

import sys
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

import click

from hybrid._errors import InputError
from hybrid._files import atomic_write
from hybrid.cli import _options as options
from hybrid.cli._output import print_json, printable, report_error, terminal
from hybrid.pipeline._registry import DECODERS
from hybrid.search.island._strategies import STRATEGIES

if TYPE_CHECKING:
    from hybrid.batch._batch import Batch


@click.command("compare")
@click.argument("manifest")
@click.option(
    "--strategy",
    "strategies",
    multiple=True,
    metavar="S",
    help=f"{', '.join(STRATEGIES)} or FILE.py:Class. Give it once for each.",
)
@click.option(
    "--decoder",
    "decoders",
    multiple=True,
    type=click.Choice(list(DECODERS)),
    help="A decoder. With neither option, all shipped strategies are compared.",
)
@options.grammar
@options.language
@options.model
@options.vocabulary
@options.lists
@click.option("--csv", "csv_file", metavar="FILE", help="Also write the table as CSV.")
@click.option("--plot", metavar="FILE", help="Also draw errors, work and time (PNG, SVG or PDF).")
@options.as_json
@options.batch
def command(
    manifest: str,
    strategies: tuple[str, ...],
    decoders: tuple[str, ...],
    csv_file: str | None,
    plot: str | None,
    as_json: bool,
    language: str | None,
    batch: "Batch",
    **files: str | None,
) -> None:
    """Run strategies and decoders on the same scores of a manifest's recordings."""
    from hybrid.cli._recordings import with_progress
    from hybrid.evaluation._comparison import Comparison, csv_text, summarise, table
    from hybrid.pipeline._pipeline import Settings
    from hybrid.training.corpora._corpora import read_test_set

    if plot:
        from hybrid.cli.views._comparison_plot import draw_comparison
        from hybrid.cli.views._plot import plot_format

        plot_format(plot)
    names = tuple(dict.fromkeys((*strategies, *decoders) or STRATEGIES))
    named = {name: options.name_or_path(file) for name, file in files.items()}
    settings = Settings(**named, language=language)
    utterances, compared = read_test_set(Path(manifest)), []
    with closing(batch.run(Comparison(settings, names), utterances)) as outcomes:
        for outcome in with_progress(outcomes, len(utterances)):
            if outcome["status"] == "error":
                report_error(outcome["reason"])
            else:
                compared.append(outcome["runs"])
    if not compared:
        raise InputError("none of its recordings could be compared", manifest)
    rows = [summarise(name, runs) for name, *runs in zip(names, *compared, strict=True)]
    if as_json:
        for row in rows:
            print_json(row._asdict())
    else:
        _show(table(rows))
    if csv_file:
        with atomic_write(csv_file) as file:
            file.write(csv_text(rows).encode())
    if plot:
        draw_comparison(rows, plot)
    sys.exit(int(len(compared) < len(utterances)))


def _show(lines: Sequence[Sequence[str]]) -> None:
    from rich import box
    from rich.table import Column, Table

    name, *measures = lines[0]
    columns = [Column(each.replace(" ", "\n", 1), justify="right") for each in measures]
    shown = Table(
        Column(name, overflow="fold"), *columns, box=box.SIMPLE_HEAD, padding=(0, 0, 0, 1)
    )
    for line in lines[1:]:
        shown.add_row(*map(printable, line))
    terminal().print(shown)
