import os
import signal
import subprocess
import sys

import pytest
from support.cli import hybrid
from support.speech import DIGITS, pcm

from hybrid._files import bundled
from hybrid.cli._main import COMMANDS

HYBRID = [sys.executable, "-m", "hybrid"]


@pytest.mark.parametrize("name", [name for section in COMMANDS.values() for name in section])
def test_every_listed_command_has_help(name):
    assert name in hybrid("--help").out
    outcome = hybrid(name, "--help")
    assert outcome.status == 0 and f"hybrid {name}" in outcome.out


@pytest.mark.parametrize(
    "call",
    [
        "nonsense",
        "understand",
        "understand a.wav --nbest 0",
        "understand a.wav --threshold nan",
        "spot a.wav Licht --threshold nan",
        "train corpus --output a.model --hours nan",
        "understand a.wav b.wav --plot x.png",
        "understand a.wav --decoder two-pass --strategy paper",
        "evaluate m.tsv --lm x.arpa",
        "evaluate m.tsv --task dictate --grammar de/home",
    ],
)
def test_a_wrong_call_is_status_2(call):
    outcome = hybrid(*call.split())
    assert (outcome.status, outcome.out) == (2, "") and "Error" in outcome.err


def test_a_closed_pipe_ends_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    call = [*HYBRID, "understand", DIGITS, "--grammar", "de/digits"]
    done = subprocess.run(call, stdout=writing, stderr=subprocess.PIPE, text=True)
    os.close(writing)
    assert done.returncode == 141
    assert [line for line in done.stderr.splitlines() if "compiling" not in line] == []


def test_listen_answers_while_the_pipe_is_open_and_ctrl_c_ends_quietly():
    with subprocess.Popen(
        [*HYBRID, "listen", "--grammar", "de/digits", "--json"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdin.write(pcm(DIGITS, 0.8))
        process.stdin.flush()
        assert b'"4719"' in process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
        assert [line for line in process.stderr if b"compiling" not in line] == []


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize(
    "call",
    [
        ("parse", "--grammar", "de/home", "Licht in der Küche an"),
        ("inflect", "Küche"),
        ("spot", "--threshold", 0, bundled("demos", "synthetic", "licht.flac"), "Küche"),
        ("align", bundled("demos", "synthetic", "licht.flac"), "das Licht in der Küche"),
    ],
    ids=lambda call: call[0],
)
def test_typed_words_need_not_be_in_the_locales_encoding(call, encoding):
    undecoded = call[-1].encode(encoding).decode("ascii", "surrogateescape")
    outcome = hybrid(*call[:-1], undecoded)
    assert "küche" in outcome.out.lower()
    assert outcome == hybrid(*call)
