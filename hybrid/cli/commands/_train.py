"""`hybrid train`: acoustic models from a recipe, or straight from corpora."""

from dataclasses import replace
from pathlib import Path

import click

from hybrid._errors import InputError
from hybrid.acoustic._model import bundled_models, model_path
from hybrid.acoustic._phones import PHONE_SETS
from hybrid.cli._options import NumberRange
from hybrid.training._recipe import DataSource, NetworkSettings, Recipe, read_recipe
from hybrid.training._train import train
from hybrid.training.corpora._corpora import TABLE_SUFFIXES


@click.command("train")
@click.argument(
    "sources",
    metavar="RECIPE | CORPUS...",
    nargs=-1,
    required=True,
    type=click.Path(path_type=Path),
)
@click.option(
    "--output",
    "-o",
    type=click.Path(path_type=Path, dir_okay=False),
    help="The model file to make from corpora.",
)
@click.option(
    "--language", type=click.Choice(list(PHONE_SETS)), help="The corpora's language.  [default: de]"
)
@click.option(
    "--hours",
    type=NumberRange(0.001, 1e6),
    metavar="H",
    help="Hours of augmented audio for the network to hear.  "
    "[default: 3 times the data for an encoder such as de, or else 20 times]",
)
@click.option(
    "--work",
    type=click.Path(path_type=Path, file_okay=False),
    metavar="FOLDER",
    help="Keeps decoded audio and checkpoints.  [default: NAME.work, beside recipe or output]",
)
def command(
    sources: tuple[Path, ...],
    output: Path | None,
    language: str | None,
    hours: float | None,
    work: Path | None,
) -> None:
    """Train an acoustic model. Run the same command again to resume.

    Give a TOML recipe, or corpora and --output. A corpus is a manifest, a Common Voice folder, a
    Kaldi data directory or a folder with an LJSpeech metadata.csv; training on corpora goes on
    from the bundled model of their language.
    """
    if output is not None and not any(path.suffix == ".toml" for path in sources):
        recipe, named = _corpus_recipe(sources, output, language or "de"), output
    elif len(sources) == 1 and not (output or language) and _may_be_recipe(sources[0]):
        recipe, named = read_recipe(sources[0]), sources[0]
    else:
        raise click.UsageError("give one recipe alone, or corpora and --output")
    if hours:
        if recipe.gaussian or (recipe.temporal and recipe.temporal.model):
            raise click.UsageError("--hours is for networks")
        recipe = replace(recipe, network=replace(recipe.network, hours=hours))
    train(recipe, work or named.with_suffix(".work"))


def _may_be_recipe(path: Path) -> bool:
    return not path.is_dir() and path.suffix not in TABLE_SUFFIXES


def _corpus_recipe(corpora: tuple[Path, ...], output: Path, language: str) -> Recipe:
    start = language if language in bundled_models() else ""
    if start and output.resolve() == model_path(start).resolve():
        raise InputError("is the model that training starts from: choose another name", output)
    return Recipe(
        outputs={language: output.resolve()},
        sources=tuple(DataSource(str(path.resolve()), language) for path in corpora),
        network=NetworkSettings(start=start, learning_rate=0.001, realign_at=(0.3,)),
    )
