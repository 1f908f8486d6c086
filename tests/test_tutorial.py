"""Follows docs/tutorial.md: saves its files, runs its commands, and compares what they print."""

import doctest
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
import soundfile
from support.cli import hybrid

PAGE = (Path(__file__).parents[1] / "docs" / "tutorial.md").read_text(encoding="utf-8")
BLOCK = re.compile(r"(?:`(\S+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)


def steps():
    """Each command, with the files as they are by then and the output that the page shows."""
    files = {}
    for name, language, content in BLOCK.findall(PAGE):
        if language == "sh":
            continue
        if language != "console":
            files[name or content.split()[1]] = content
            continue
        for session in content.split("$ hybrid ")[1:]:
            command, _, output = session.partition("\n")
            yield pytest.param(dict(files), command, output, id=command.split()[0])


def spoken(pattern):
    """The last sentence of the page that the pattern finds, in a synthetic voice."""
    sentence = re.findall(pattern, PAGE)[-1]
    return bytes(pytest.importorskip("py_nanotts").NanoTTS().speak(sentence, voice="de-DE"))


@pytest.mark.parametrize(("files", "command", "output"), list(steps()))
def test_tutorial(tmp_path, monkeypatch, files, command, output):
    monkeypatch.chdir(tmp_path)
    for name, content in files.items():
        Path(name).write_text(content, encoding="utf-8")
    if "command.wav" in command:
        pcm = spoken(r"Record yourself saying \*(.*)\*")
        soundfile.write("command.wav", np.frombuffer(pcm, "<i2"), 16000)
    outcome = hybrid(*shlex.split(command))
    assert outcome.status == 0, outcome.err
    assert doctest.OutputChecker().check_output(output, outcome.out, doctest.ELLIPSIS), outcome.out


def test_listen_and_the_workbench_take_the_last_steps_options(tmp_path, monkeypatch):
    """`listen` hears step 4's sentence on stdin. The workbench is stopped before it serves."""
    pytest.importorskip("flask")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("hybrid.services.workbench._server.PageServer.run", lambda self: None)
    monkeypatch.setattr("signal.signal", lambda *_: None)
    for name, content in [*steps()][-1].values[0].items():
        Path(name).write_text(content, encoding="utf-8")
    workbench, listen = map(shlex.split, re.findall(r"^hybrid (.*)", PAGE, re.MULTILINE))
    assert hybrid(*workbench, "--no-browser").out.startswith("http://127.0.0.1:")
    [heard] = hybrid(*listen, "-", "--json", stdin=spoken(r'hybrid parse .*"(.*)"')).objects
    assert heard["meaning"] == {"device": "Licht", "room": "bath", "on": False}
