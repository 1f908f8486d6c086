"""The `hybrid` command: finds a subcommand, runs it, and ends with a message and a status."""

import gc
import io
import logging
import os
import sys
from collections.abc import Sequence
from importlib import import_module

import click

from hybrid._errors import HybridError
from hybrid._stack import deep_stack
from hybrid._version import __version__
from hybrid.cli._output import NoticeHandler, report_error

# The summaries stand here so that `hybrid --help` need not import any command.
COMMANDS = {
    "Understand speech": {
        "demo": "Understand the bundled recordings.",
        "understand": "Turn recordings into sentence, tree and meaning.",
        "listen": "Understand the microphone or raw audio on stdin.",
        "workbench": "Speak, watch the search and edit a grammar in a browser.",
        "console": "Try sentences and recordings interactively.",
        "serve": "Serve Home Assistant over the Wyoming protocol.",
    },
    "Transcribe and search": {
        "dictate": "Transcribe recordings with an n-gram model.",
        "phones": "Transcribe recordings as phones, with no vocabulary.",
        "spot": "Find keywords in a recording.",
        "align": "Give the times of a transcript's words and phones.",
    },
    "Write grammars": {
        "parse": "Parse typed sentences.",
        "check": "Find slips in a grammar.",
        "generate": "Make sentences from a grammar.",
        "inflect": "Generate and analyse word forms.",
    },
    "Measure and train": {
        "evaluate": "Measure errors and speed on a manifest.",
        "compare": "Compare strategies and decoders on a manifest.",
        "train": "Train an acoustic model from a recipe.",
        "adapt": "Adapt a model to one voice.",
        "htk": "Exchange Gaussian models with HTK and Julius.",
        "ngram": "Estimate an n-gram model from text.",
    },
}

_INTERRUPTED = 130
_PIPE_CLOSED = 141


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for section in COMMANDS.values() for name in section]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        return import_module(f"hybrid.cli.commands._{cmd_name}").command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, section in COMMANDS.items():
            with formatter.section(title):
                formatter.write_dl([(f"{name:10}", summary) for name, summary in section.items()])


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, message="hybrid %(version)s")
def cli() -> None:
    """Offline speech understanding with rule grammars."""


@deep_stack()
def run(arguments: Sequence[str]) -> int:
    """Run one command line in this process, and return its exit status."""
    try:
        try:
            with cli.make_context("hybrid", list(arguments)) as context:
                cli.invoke(context)
        finally:
            sys.stdout.flush()
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except SystemExit as stop:
        return int(stop.code or 0)
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except (KeyboardInterrupt, click.Abort):
        return _INTERRUPTED
    except BrokenPipeError:
        return _PIPE_CLOSED
    except (HybridError, OSError) as error:
        report_error(error)
        return 1
    except UnicodeEncodeError as error:
        report_error(f"{error.object!a} does not fit this locale's encoding: set PYTHONUTF8=1")
        return 1
    except MemoryError:
        report_error("out of memory")
        return 1
    return 0


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # JSON in a pipe is UTF-8 whatever the locale, and no file name may break the output.
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    # Start-up makes many objects that stay alive, and the default would visit them again and again.
    gc.set_threshold(10_000)
    logging.getLogger("hybrid").addHandler(NoticeHandler())
    logging.getLogger("hybrid").setLevel(logging.INFO)
    status = run(sys.argv[1:])
    if status:
        # Python flushes stdout at exit, and would complain again of a closed pipe or a full disk.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    gc.freeze()
    sys.exit(status)
