"""`hybrid ngram`: estimate a language model from text."""

import math

import click

from hybrid._errors import InputError
from hybrid.acoustic._phones import PHONE_SETS

MAX_TEXT_BYTES = 100 << 20


@click.command()
@click.argument("texts", metavar="TEXT...", nargs=-1, required=True)
@click.option(
    "--output", "-o", required=True, metavar="FILE", help="NAME.arpa, NAME.arpa.gz or NAME.ngram."
)
@click.option("--order", type=click.IntRange(1, 6), default=3, show_default=True)
@click.option(
    "--words",
    type=click.IntRange(1, 1_000_000),
    default=60_000,
    show_default=True,
    help="Keep this many of the commonest words.",
)
@click.option(
    "--language",
    type=click.Choice(list(PHONE_SETS)),
    default="de",
    show_default=True,
    help="How numbers and abbreviations are spoken.",
)
@click.option(
    "--held-out",
    metavar="FILE",
    help="Text like what will be said. The TEXT files are weighted to fit it.",
)
def command(
    texts: tuple[str, ...], output: str, order: int, words: int, language: str, held_out: str | None
) -> None:
    """Estimate an n-gram for `hybrid dictate --lm` from TEXT files (modified Kneser–Ney)."""
    from hybrid.language.ngram._kneser_ney import commonest_words, estimate, mix, mixture_weights
    from hybrid.language.ngram._ngram import MARKS
    from hybrid.language.ngram._ngram_files import save_ngram
    from hybrid.language.text._corpus import usual_spellings

    written, sources = zip(*(_read(path, language) for path in texts), strict=True)
    test = _read(held_out, language)[1] if held_out else []
    pooled = [sentence for source in sources for sentence in source]
    spellings = usual_spellings(written)
    vocabulary = [spellings.get(word, word) for word in commonest_words(pooled, words)]
    if test and len(sources) > 1:
        models = [estimate(source, vocabulary, order) for source in sources]
        weights = mixture_weights(models, test)
        model = mix(models, weights)
        for path, weight in zip(texts, weights, strict=True):
            click.echo(f"{path}: weight {weight:.2f}")
    else:
        model = estimate(pooled, vocabulary, order)
    save_ngram(model, output)
    size = f"{len(model.words) - len(MARKS):,} words, {sum(model.counts):,} n-grams"
    click.echo(f"{output}: {size} from {len(pooled):,} sentences")
    if test:
        unknown = [word not in model.index for sentence in test for word in sentence]
        perplexity = math.exp(-model.word_scores(test).mean())
        share = sum(unknown) / len(unknown)
        click.echo(f"{held_out}: perplexity {perplexity:.1f}, {share:.1%} unknown words")


def _read(path: str, language: str) -> tuple[str, list[tuple[str, ...]]]:
    from hybrid._files import read_text
    from hybrid.language.text._corpus import sentences_of

    text = read_text(path, limit=MAX_TEXT_BYTES)
    sentences = sentences_of(text, language)
    if not sentences:
        raise InputError("has no words", path)
    return text, sentences
