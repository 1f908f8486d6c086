"""`hybrid htk import` and `hybrid htk export`."""

import logging
from pathlib import Path

import click

from hybrid._errors import InputError
from hybrid.acoustic._model import load_model, save_model
from hybrid.acoustic._phones import PHONE_SETS
from hybrid.acoustic.gaussian._gaussians import OWN_FEATURES, Gaussians
from hybrid.acoustic.htk._htk_export import export_htk
from hybrid.acoustic.htk._htk_import import import_htk

_FILE = click.Path(path_type=Path, dir_okay=False)


@click.group("htk")
def command() -> None:
    """Exchange Gaussian models with HTK and Julius."""


@command.command("import")
@click.argument("hmmdefs", type=_FILE)
@click.option("--output", "-o", type=_FILE, required=True, help="The model file to make.")
@click.option(
    "--language", type=click.Choice(list(PHONE_SETS)), required=True, help="The model's language."
)
@click.option("--hmmlist", type=_FILE, help="The list of logical and physical names (tiedlist).")
@click.option("--phones", type=_FILE, help="Lines of a phone of ours and the model's name for it.")
def import_command(
    hmmdefs: Path, output: Path, language: str, hmmlist: Path | None, phones: Path | None
) -> None:
    """Make a model file from HTK's text definitions."""
    if output.resolve() in [path.resolve() for path in (hmmdefs, hmmlist, phones) if path]:
        raise InputError("is one of the files to read: choose another name", output)
    save_model(import_htk(hmmdefs, language, hmmlist=hmmlist, phone_map=phones), output)


@command.command("export")
@click.argument("model")
@click.argument("folder", type=click.Path(path_type=Path, file_okay=False))
def export_command(model: str, folder: Path) -> None:
    """Write a Gaussian model as FOLDER/hmmdefs and FOLDER/hmmlist."""
    loaded = load_model(model)
    if not isinstance(loaded.scorer, Gaussians):
        raise InputError("is a network, and HTK's format holds only Gaussian models", model)
    export_htk(loaded.topology, loaded.scorer, folder)
    if loaded.scorer.feature_kind == OWN_FEATURES:
        logging.getLogger("hybrid").warning(
            'Julius cannot compute hybrid\'s own features: train with features = "MFCC_E_D_A_N_Z"'
        )
