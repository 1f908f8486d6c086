"""Options that several commands share, as decorators. Paths are checked by their readers."""

import glob
import logging
import math
import os
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from hybrid._files import bundled, decode_text
from hybrid.acoustic._phones import PHONE_SETS
from hybrid.pipeline._registry import DECODERS, DEFAULT_DECODER, DEFAULT_GRAMMAR, MOST_ALTERNATIVES


class NumberRange(click.FloatRange):
    """Click's own range lets nan through."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if math.isnan(number):
            self.fail("nan is not a number", param, ctx)
        return number


class TypedText(click.ParamType):
    """Words on the command line, also where they are not in the locale's encoding."""

    name = "text"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        # Python marks each byte that it could not decode with a lone surrogate.
        if any("\udc80" <= letter <= "\udcff" for letter in value):
            return decode_text(value.encode(errors="surrogateescape"), "the command line")
        return value


def _last_given(_: click.Context, option: click.Parameter, values: tuple[str, ...]) -> str | None:
    """Click would drop all but the last in silence."""
    if len(set(values)) > 1:
        cause = f"--{option.name} is given more than once, and only {values[-1]} is used"
        hint = ": let one grammar include the others" if option.name == "grammar" else ""
        logging.getLogger("hybrid").warning("%s%s", cause, hint)
    return values[-1] if values else None


def _once(*names: str, **settings: Any) -> Any:
    return click.option(*names, multiple=True, callback=_last_given, **settings)


audio = click.argument("audio", nargs=-1, required=True)
grammar = _once(
    "--grammar",
    "-g",
    default=[DEFAULT_GRAMMAR],
    show_default=True,
    metavar="G",
    help="A grammar file or folder, or de/sentences, de/digits, de/home or en/coffee.",
)
language = click.option(
    "--language",
    type=click.Choice(list(PHONE_SETS)),
    help="The language of a grammar that does not state it.  [default: the model's, or a guess]",
)
model = _once(
    "--model", "-m", metavar="M", help="A model file or a bundled model.  [default: by language]"
)
decoder = click.option(
    "--decoder",
    type=click.Choice(list(DECODERS)),
    default=DEFAULT_DECODER,
    show_default=True,
    help="The search method.",
)
strategy = click.option(
    "--strategy", metavar="S", help="The island decoder's strategy.  [default: guided]"
)
vocabulary = _once("--vocabulary", metavar="FILE", help="Allow only these word forms, one a line.")
lists = _once("--lists", metavar="FILE", help="JSON that fills the grammar's open lists.")
nbest = click.option(
    "--nbest",
    type=click.IntRange(1, MOST_ALTERNATIVES),
    default=1,
    metavar="N",
    help="Give up to N answers.",
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
device = click.option(
    "--device", metavar="D", help="The microphone: its number, or a part of its name."
)
interim = click.option("--interim", is_flag=True, help="Show the words while they are spoken.")
threshold = click.option(
    "--threshold",
    type=NumberRange(0, 1),
    metavar="P",
    help="The least confidence at which a parse counts as understood.",
)


def batch(command: Callable[..., None]) -> Callable[..., None]:
    """Adds --jobs, --scheduler and --resume, which reach the command as one `batch`."""

    @click.option(
        "--jobs", "-j", type=click.IntRange(1, 256), default=1, metavar="N", help="Use N processes."
    )
    @click.option("--scheduler", metavar="ADDRESS", help="Use the workers of a Dask scheduler.")
    @click.option("--resume", metavar="FILE", help="Keep finished work here, and go on from it.")
    @wraps(command)
    def with_batch(jobs: int, scheduler: str | None, resume: str | None, **rest: Any) -> None:
        from hybrid.batch._batch import Batch

        if scheduler is not None and jobs > 1:
            raise click.UsageError("give --jobs or --scheduler, not both")
        command(batch=Batch(jobs, scheduler, resume), **rest)

    return with_batch


def settings(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the options of a recogniser, which reach the command as one `settings`."""

    @grammar
    @language
    @model
    @decoder
    @strategy
    @vocabulary
    @lists
    @threshold
    @click.option("--rescore", is_flag=True, help="Rescore with temporal word models.")
    @wraps(command)
    def with_settings(**given: Any) -> None:
        from hybrid.pipeline._pipeline import Settings

        if given["strategy"] is not None and given["decoder"] != "island":
            raise click.UsageError("--strategy is for --decoder island")
        files = {n: name_or_path(given.pop(n)) for n in ("grammar", "model", "vocabulary", "lists")}
        others = {name: given.pop(name) for name in ("decoder", "strategy", "threshold", "rescore")}
        command(settings=Settings(**files, **others, language=given.pop("language")), **given)

    return with_settings


def recording(name: str) -> Path:
    """The file that an argument AUDIO names. `-` is stdin, unless a file has that name."""
    from hybrid.audio._reading import STDIN

    return STDIN if name == "-" and not os.path.exists(name) else Path(name)


def name_or_path(value: str | None) -> Any:
    """A `Path` for a file or folder here, so that a worker elsewhere can be told where it is."""
    if value is None:
        return None
    is_bundled = any(
        glob.glob(glob.escape(str(bundled(kind, value))) + ".*") for kind in ("grammar", "models")
    )
    return (
        Path(value) if os.path.isfile(value) or (os.path.isdir(value) and not is_bundled) else value
    )
