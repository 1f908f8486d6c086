"""A recipe: the TOML file that says what to train from which data."""

import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from hybrid._errors import InputError
from hybrid._files import read_text
from hybrid.acoustic._phones import PHONE_SETS
from hybrid.acoustic.gaussian._gaussian_pruning import METHODS
from hybrid.acoustic.gaussian._gaussians import DEFAULT_SCALE, OWN_DIMENSIONS
from hybrid.audio._features import CEPSTRA
from hybrid.training._settings import choice, read_settings, refuse_unknown, setting

AUGMENTATIONS = ("edges", "tempo", "voice", "echo", "noise", "microphone", "masks")
FEATURE_DIMENSIONS = {"hybrid": OWN_DIMENSIONS, "MFCC_E_D_A_N_Z": 38, "MFCC_E_D_A_N": 38}


@dataclass(frozen=True)
class DataSource:
    """A corpus, or with `synthesise` a text file of which espeak-ng speaks that many lines.

    `share` is its part of the training time, relative to the others; 0 means its hours.
    """

    path: str
    language: str = choice("de", *PHONE_SETS)
    share: float = setting(0.0, 0, 1e6)
    synthesise: int = setting(0, 0, 1e7)
    credit: str = ""


@dataclass(frozen=True)
class NetworkSettings:
    """`hours` of augmented audio are heard in all; 0 means 20 times the data."""

    kind: str = choice("residual", "residual", "perceptron", "encoder")
    start: str = ""
    hours: float = setting(0.0, 0, 1e6)
    width: int = setting(256, 8, 2048)
    hidden: int = setting(640, 8, 8192)
    blocks: int = setting(10, 1, 64)
    states_per_phone: int = setting(2, 1, 3)
    batch_seconds: float = setting(80.0, 5, 1000)
    learning_rate: float = setting(0.002, 1e-7, 1)
    sequence_weight: float = setting(1.0, 0, 100)
    scale: float = setting(0.5, 0.01, 10)
    # Left out of the repr, which names a run: a change trains nothing again.
    decoding_scale: float | None = field(default=None, repr=False, metadata={"range": (0.01, 10)})
    realign_at: tuple[float, ...] = setting((0.05, 0.3), 0, 1)
    augment: tuple[str, ...] = choice(AUGMENTATIONS, *AUGMENTATIONS)
    compile: bool = False
    align_with: tuple[str, ...] = ()
    noises: tuple[str, ...] = ()
    rooms: tuple[str, ...] = ()
    head_blocks: int = setting(2, 1, 64)
    frozen_layers: int = setting(2, 0, 64)
    encoder_rate: float = setting(0.1, 0, 1)

    def run_name(self) -> str:
        """The settings that a run must keep to be resumed. More hours continue the same run.

        The later settings count only where they are used, so that work folders from before they
        existed still resume.
        """
        text = repr(replace(self, hours=0, realign_at=(), compile=False))
        earlier, mark, later = text.partition(", align_with=")
        unused = later == repr(NetworkSettings()).partition(mark)[2]
        return f"{earlier})" if unused else text


@dataclass(frozen=True)
class GaussianSettings:
    """`mixtures` is the number of Gaussians in a state or codebook; 0 means the kind's usual one.

    `pruning` keeps the `best` Gaussians of each codebook, and `offset` is the width of its beam.
    """

    kind: str = choice("triphone", "monophone", "hmnet", "triphone", "tied")
    states: int = setting(1000, 1, 5000)
    mixtures: int = setting(0, 0, 256)
    rounds: int = setting(1, 0, 100)
    features: str = choice("hybrid", *FEATURE_DIMENSIONS)
    scale: float = setting(DEFAULT_SCALE, 0.01, 10)
    pruning: str = choice("none", "none", *METHODS)
    best: int = setting(2, 1, 256)
    offset: float = setting(8.0, 0, 1000)


@dataclass(frozen=True)
class TemporalSettings:
    """Word models for rescoring, added to the recipe's own model or else to `model`.

    With no `alpha`, it is tuned on the speakers `held_out`, or on some that are chosen.
    """

    model: str = ""
    held_out: tuple[str, ...] = ()
    alpha: float | None = setting(None, 0, 1)
    least_examples: int = setting(10, 2, 1e6)
    orders: int = setting(8, 1, 32)
    coefficients: int = setting(8, 1, CEPSTRA)


@dataclass(frozen=True)
class Recipe:
    """`outputs` maps each language to its model file. Paths are absolute.

    `gaussian` takes the place of `network`, and a `temporal.model` that of both.
    """

    outputs: Mapping[str, Path]
    sources: tuple[DataSource, ...]
    network: NetworkSettings = field(default_factory=NetworkSettings)
    seed: int = 0
    gaussian: GaussianSettings | None = None
    temporal: TemporalSettings | None = None


def read_recipe(path: Path) -> Recipe:
    try:
        table = tomllib.loads(read_text(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"is not a TOML recipe: {error}", path) from error
    tables = ("seed", "output", "data", "network", "gaussian", "temporal")
    refuse_unknown(table, tables, "the recipe", path)
    data, outputs, seed = table.get("data"), table.get("output"), table.get("seed", 0)
    if not isinstance(data, list) or not data:
        raise InputError("needs at least one [[data]] table with a path", path)
    if not isinstance(outputs, dict) or not outputs or {*map(type, outputs.values())} != {str}:
        raise InputError('needs an [output] table such as de = "my.model"', path)
    if type(seed) is not int or seed < 0:
        raise InputError("seed must be a whole number from 0 up", path)
    sources = tuple(
        read_settings(DataSource, _from_folder(entry, "path", path), f"[[data]] {number}", path)
        for number, entry in enumerate(data, start=1)
    )
    if unheard := outputs.keys() - {source.language for source in sources}:
        raise InputError(f"[output] names {min(unheard)!r}, a language with no [[data]]", path)
    network = table.get("network", {})
    for key in ("start", "align_with"):
        network = _with_model_path(network, key, path)
    for key in ("noises", "rooms"):
        network = _from_folder(network, key, path)
    recipe = Recipe(
        outputs={language: (path.parent / name).resolve() for language, name in outputs.items()},
        sources=sources,
        network=read_settings(NetworkSettings, network, "[network]", path),
        seed=seed,
    )
    if "gaussian" in table:
        gaussian = read_settings(GaussianSettings, table["gaussian"], "[gaussian]", path)
        recipe = replace(recipe, gaussian=gaussian)
    if "temporal" in table:
        given = _with_model_path(table["temporal"], "model", path)
        recipe = replace(
            recipe, temporal=read_settings(TemporalSettings, given, "[temporal]", path)
        )
    if conflict := _conflict(recipe, "network" in table):
        raise InputError(conflict, path)
    return recipe


def _conflict(recipe: Recipe, has_network: bool) -> str | None:
    temporal = recipe.temporal
    finished = bool(temporal and temporal.model)
    if has_network + bool(recipe.gaussian) + finished > 1:
        return "give only one of [network], [gaussian] and a model in [temporal]"
    if (recipe.gaussian or finished) and len({source.language for source in recipe.sources}) > 1:
        return "only a network can be trained on several languages at once"
    if recipe.network.kind == "encoder" and not recipe.network.start:
        return '[network]: an encoder needs a start, such as Whisper\'s model.bin or "de"'
    if temporal and len(recipe.outputs) > 1:
        return "[temporal] needs a recipe with one [output]"
    if temporal and temporal.held_out and temporal.alpha is not None:
        return "[temporal]: held_out is for tuning alpha, so give only one of them"
    return None


def _with_model_path(table: object, key: str, recipe: Path) -> object:
    """Like `_from_folder`, but the name of a bundled model stays as it is."""
    return _from_folder(table, key, recipe, is_path=lambda name: "." in name)


def _from_folder(
    table: object, key: str, recipe: Path, is_path: Callable[[str], bool] = lambda _: True
) -> object:
    """The table with the path or paths under `key` taken from the recipe's folder."""

    def resolved(value: object) -> object:
        if isinstance(value, str) and is_path(value):
            return str((recipe.parent / Path(value).expanduser()).resolve())
        return [resolved(item) for item in value] if isinstance(value, list) else value

    if isinstance(table, dict) and key in table:
        return {**table, key: resolved(table[key])}
    return table
