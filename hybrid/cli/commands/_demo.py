"""`hybrid demo`."""

import csv
from functools import cache

import click

from hybrid._files import bundled, read_text
from hybrid.cli._output import terminal


@click.command("demo")
def command() -> None:
    """Understand the bundled recordings, which are synthetic speech."""
    from rich.rule import Rule
    from rich.text import Text

    from hybrid.cli.views._results_view import show_fully
    from hybrid.recognizer import Recognizer

    console, recognizer = terminal(), cache(Recognizer)
    folder = bundled("demos", "synthetic")
    console.print("These recordings are synthetic speech, in a voice the models have never heard.")
    for row in csv.DictReader(read_text(folder / "manifest.tsv").splitlines(), delimiter="\t"):
        title = f"{row['path']} with the grammar {row['grammar']}"
        console.print("", Rule(Text(title, "cyan"), align="left", style="dim"))
        console.print(Text.assemble((f"{'said':12}", "dim"), row["text"]))
        result = recognizer(row["grammar"]).understand(folder / row["path"])
        show_fully(console, result.to_json())
    console.print("\nNow try your own voice or sentences: hybrid console --grammar de/home")
