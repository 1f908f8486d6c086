"""`hybrid inflect`: the forms of a lemma, or the readings of a form."""

from collections.abc import Sequence
from typing import Any

import click

from hybrid.cli import _options as options
from hybrid.cli._output import print_json, printable
from hybrid.language.lexicon._lexicon import Lexicon, load_lexicon
from hybrid.language.lexicon._word_forms import WordForm, show_term
from hybrid.language.text._words import tokenize


@click.command()
@click.argument("words", metavar="WORD...", nargs=-1, type=options.TypedText(), required=True)
@click.option("--analyse", "-a", is_flag=True, help="Give the readings of each word form instead.")
@click.option("--lexicon", "paths", metavar="FILE", multiple=True, help="Add a .lex file.")
@options.as_json
def command(words: tuple[str, ...], analyse: bool, paths: tuple[str, ...], as_json: bool) -> None:
    """Print all forms of German lemmas, or analyse word forms.

    \b
    hybrid inflect Haus anrufen
    hybrid inflect --analyse Häusern angerufen
    """
    tokens = tokenize(" ".join(words))
    if not tokens:
        raise click.UsageError("give at least one word")
    lexicon = load_lexicon("de", paths)
    for word in tokens:
        forms: Sequence[WordForm] = lexicon.analyse(word) if analyse else lexicon.inflect(word)
        known = bool(forms)
        rows = [_row(form, lexicon) for form in forms or (lexicon.guess(word) if analyse else ())]
        if as_json:
            print_json({"word": word, "known": known, "forms": rows})
            continue
        if not known:
            print(printable(f"{word}: {_why_not(word, lexicon, analyse)}"))
        _print_table(rows, with_cost=analyse)


def _why_not(word: str, lexicon: Lexicon, analyse: bool) -> str:
    if lemmas := dict.fromkeys(str(form.lemma) for form in lexicon.analyse(word)):
        return f"has no paradigm of its own; it is a form of {', '.join(lemmas)} (see --analyse)"
    return "not in the lexicon" + ("; what follows is guessed" if analyse else "")


def _row(form: WordForm, lexicon: Lexicon) -> dict[str, Any]:
    return {
        "form": form.spelling,
        "lemma": form.lemma,
        "category": show_term(form.category),
        "parts": list(form.parts),
        "phones": list(form.phones or lexicon.pronouncer.canonical(form.word)),
        "cost": form.cost,
    }


def _print_table(rows: list[dict[str, Any]], *, with_cost: bool) -> None:
    table = [
        [
            row["form"],
            "+".join(row["parts"]),
            f"/{' '.join(row['phones'])}/",
            *((str(row["lemma"]), f"{row['cost']:.1f}") if with_cost else ()),
            row["category"],
        ]
        for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for cells in table:
        print(printable("  ".join(map(str.ljust, cells, widths)).rstrip()))
