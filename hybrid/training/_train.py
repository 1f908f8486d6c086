"""From a recipe to model files, with a list of what had to be left out."""

import os
from collections.abc import Sequence
from dataclasses import asdict, replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from hybrid._errors import InputError, missing_extra
from hybrid._files import atomic_write
from hybrid.acoustic._model import AcousticModel, load_model, save_model
from hybrid.training._progress import report
from hybrid.training._recipe import GaussianSettings, Recipe, TemporalSettings
from hybrid.training.corpora._store import LeftOut, Store, open_store

_LEFT_OUT_SHOWN = 10


def require_torch() -> None:
    for package in ("torch", "scipy"):
        if find_spec(package) is None:
            raise missing_extra(package, "train", "Training a network")


class _Trained(NamedTuple):
    """The models by language, what their cards say of the run, and the recordings that misfit."""

    models: dict[str, AcousticModel]
    facts: dict[str, Any]
    misaligned: list[LeftOut]


def train(recipe: Recipe, folder: Path) -> None:
    """Train and save the recipe's models. `folder` keeps decoded audio and checkpoints."""
    if recipe.temporal and recipe.temporal.model:
        _add_temporal_models(recipe, recipe.temporal, folder)
        return
    if recipe.gaussian:
        stores, aside = _open_stores(recipe, folder)
        trained = _train_gaussians(recipe, recipe.gaussian, stores, folder)
    else:
        require_torch()
        from hybrid.training.network._processes import first_process_first, process_group, rank

        with process_group():
            with first_process_first():
                stores, aside = _open_stores(recipe, folder)
            trained = _train_network(recipe, stores, folder)
            if rank() > 0:
                return
    if recipe.temporal:
        from hybrid.training._temporal_training import with_temporal_models

        [(language, model)] = trained.models.items()
        model = with_temporal_models(model, recipe.temporal, stores, aside)
        trained.models[language] = model
    _finish(recipe, folder, stores, trained)


def _open_stores(recipe: Recipe, folder: Path) -> tuple[list[Store], list[Store]]:
    """What is trained on, and what is kept aside to tune rescoring."""
    stores = [open_store(source, folder / "audio", recipe.seed) for source in recipe.sources]
    if recipe.temporal is None or recipe.temporal.alpha is not None:
        return stores, []
    from hybrid.training._temporal_training import keep_aside

    return keep_aside(stores, recipe.temporal, *recipe.outputs)


def _train_network(recipe: Recipe, stores: Sequence[Store], folder: Path) -> _Trained:
    from hybrid.training.network._network_training import NetworkTraining

    training = NetworkTraining(recipe.network, stores, folder, recipe.seed)
    training.run()
    return _Trained(
        {language: training.learner.model(language) for language in recipe.outputs},
        {"hours_heard": round(training.hours, 1), "cpu_minutes": training.cpu_seconds // 60},
        [entry for labels in training.corpora for entry in labels.left_out],
    )


def _train_gaussians(
    recipe: Recipe, settings: GaussianSettings, stores: Sequence[Store], folder: Path
) -> _Trained:
    from hybrid.training.gaussian._gaussian_training import GaussianTraining

    training = GaussianTraining(settings, stores, folder, recipe.seed)
    return _Trained(
        dict.fromkeys(recipe.outputs, training.run()),
        {"gaussian": asdict(settings)},
        [entry for labels in training.corpora for entry in labels.left_out],
    )


def _add_temporal_models(recipe: Recipe, settings: TemporalSettings, folder: Path) -> None:
    """The new card holds the old one as its `base`."""
    from hybrid.training._temporal_training import with_temporal_models

    model = load_model(settings.model)
    [language] = recipe.outputs
    if model.language != language:
        raise InputError(f"is a model for {model.language!r}, not {language!r}", settings.model)
    stores, aside = _open_stores(recipe, folder)
    model = with_temporal_models(model, settings, stores, aside)
    _finish(recipe, folder, stores, _Trained({language: model}, {"base": dict(model.card)}, []))


def _finish(recipe: Recipe, folder: Path, stores: Sequence[Store], trained: _Trained) -> None:
    models, facts, misaligned = trained
    left_out = [*(entry for store in stores for entry in store.left_out), *misaligned]
    report_left_out(left_out, folder / "left-out.tsv")
    if guessed := sorted({word for store in stores for word in store.guessed_words}):
        _write_lines(guessed, folder / "guessed-words.txt")
        report(f"Guessed the pronunciation of {len(guessed)} words: {folder / 'guessed-words.txt'}")
    data = [
        {
            "name": os.path.basename(store.source.path),
            "language": store.source.language,
            "minutes": round(store.hours * 60, 1),
            "credit": store.source.credit,
        }
        for store in stores
    ]
    for language, model in models.items():
        card = {"data": data, "seed": recipe.seed, "left_out": len(left_out), **facts}
        save_model(replace(model, card=card), recipe.outputs[language])
        report(f"Wrote {recipe.outputs[language]}")


def report_left_out(left_out: Sequence[LeftOut], path: Path | None) -> None:
    """Name the recordings, or the first few and the file at `path` that lists them all."""
    if path:
        rows = ("\t".join(" ".join(cell.split()) for cell in entry) for entry in left_out)
        _write_lines(["corpus\tid\treason", *rows], path)
    if left_out:
        report(f"Recordings left out: {len(left_out)}" + (f", listed in {path}" if path else ""))
    for entry in left_out[: _LEFT_OUT_SHOWN if path else None]:
        report(f"  {entry.id}: {entry.reason}")


def _write_lines(lines: Sequence[str], path: Path) -> None:
    with atomic_write(path) as file:
        file.write("".join(f"{line}\n" for line in lines).encode(errors="replace"))
