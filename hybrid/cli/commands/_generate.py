"""`hybrid generate`: random sentences of a grammar."""

from itertools import islice

import click

from hybrid.cli import _options as options
from hybrid.cli._output import print_json, printable
from hybrid.language.grammar._loading import load_grammar
from hybrid.parsing._parser import parse
from hybrid.parsing._text import MAX_WORDS
from hybrid.parsing.generating._generation import generate


@click.command()
@options.grammar
@options.language
@options.lists
@options.vocabulary
@click.option(
    "--count", "-n", type=click.IntRange(1), default=10, show_default=True, help="How many."
)
@click.option(
    "--max-words",
    type=click.IntRange(1, MAX_WORDS),
    default=20,
    show_default=True,
    help="How long.",
)
@click.option("--seed", type=int, default=0, help="Another number gives other sentences.")
@options.as_json
def command(
    grammar: str,
    language: str | None,
    lists: str | None,
    vocabulary: str | None,
    count: int,
    max_words: int,
    seed: int,
    as_json: bool,
) -> None:
    """Make random sentences that obey the grammar's features."""
    rules = load_grammar(grammar, language=language, lists=lists, vocabulary=vocabulary)
    for words in islice(generate(rules, seed, max_words), count):
        best = parse(rules, words)
        assert best is not None
        if as_json:
            print_json({"text": best.text, "meaning": best.meaning})
        else:
            print(printable(best.text), flush=True)
