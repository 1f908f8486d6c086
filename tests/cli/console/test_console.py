import io
import re

from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document
from rich.console import Console
from support.cli import hybrid

from hybrid.cli.console._prompt import LineCompleter
from hybrid.cli.console._session import Session
from hybrid.pipeline._pipeline import Settings


def console(*lines):
    outcome = hybrid("console", "--grammar", "de/digits", stdin="\n".join(lines) + "\n")
    assert outcome.status == 0
    return outcome.out


def test_sentences_recordings_and_switches():
    out = console("null acht", "ziffern.flac", ":decoder two-pass", ":again", ":quit", "zwei zwei")
    assert '"08"' in out and out.count('"4719"') == 2 and "decoder two-pass" in out
    assert '"22"' not in out


def test_slips_do_not_end_it_or_change_anything():
    slips = {
        ":grammar nowhere.dcg": "no such file",
        ":model en": "but the model is for",
        ":strategy hope": "hope",
        ":frobnicate": "no command",
        ":step": "name a recording",
        ":threshold 2": "2.0 is not between 0 and 1",
        ":threshold high": "high is not a number",
        ":generate 1.5": "a whole number from 1",
        "lost.wav": "lost.wav: no such file",
        "[/bold] 'x": "rejected",
    }
    out = " ".join(console(*slips, "eins").split())
    assert all(message in out for message in slips.values()) and '"1"' in out


def test_stepping():
    one_step = console(":step ziffern.flac", "q")
    every_step = console(":step ziffern.flac", "a")
    assert '"4719"' in one_step and " sentence " not in one_step.split("\n", 1)[1]
    assert " sentence " in every_step.split("\n", 1)[1]
    assert max(map(len, every_step.splitlines())) <= 80


def test_stepping_through_a_typed_sentence():
    out = console(":step null acht", "a")
    assert re.search(r"word .* null", out) and re.search(r"sentence .* null acht", out)
    assert '"08"' in out
    assert console("null acht", ":step", "a").endswith(out.split("\n", 1)[1])
    refused = console(":step null Äpfel", "a")
    assert "not in the grammar: Äpfel" in refused


def test_the_threshold_is_set_and_put_back():
    out = console(":threshold 1", "ziffern.flac", ":threshold", ":again")
    strict, usual = out.split("threshold 1.0")[1].split("grammar de/digits")
    assert '"4719"' not in strict and '"4719"' in usual


def test_generate_goes_on_where_the_command_would_repeat_itself():
    lines = console(":generate 4", ":generate 4").splitlines()[1:]
    assert lines[:4] == hybrid("generate", "-g", "de/digits", "--count", 4).out.splitlines()
    assert len(lines) == 8 and lines[4:] != lines[:4]


def test_an_edited_grammar_is_reloaded_and_a_slip_keeps_the_last_good_one(tmp_path):
    (tmp_path / "main.dcg").write_text(":- include(part).\ns --> x.")
    part, screen, shown = tmp_path / "part.dcg", io.StringIO(), []
    part.write_text("x --> [hallo] ==> first.")
    edits = ["x --> [hallo] ==> second.", "x --> [hallo ==> .", None, "x --> [hallo] ==> third."]

    def ask(prompt):
        shown.append(screen.getvalue())
        screen.truncate(screen.seek(0))
        if not edits:
            raise EOFError
        if edit := edits.pop(0):
            part.write_text(edit)
        return "hallo"

    Session(Settings(tmp_path / "main.dcg"), Console(file=screen, width=200), ask).run(ask)
    _, reloaded, slipped, still, mended = shown
    assert '"second"' in reloaded
    assert "part.dcg:1:" in slipped and '"second"' in slipped
    assert "last good one" in still and '"second"' in still
    assert '"third"' in mended and "last good one" not in mended


def test_completion():
    completer = LineCompleter(lambda: ["acht", "zwei", "zwo"])

    def complete(line):
        return [each.text for each in completer.get_completions(Document(line), CompleteEvent())]

    assert complete(":gr") == [":grammar"]
    assert complete(":grammar de/d") == ["de/digits"]
    assert complete(":strategy pa") == ["paper"]
    assert complete("acht Zw") == ["zwei", "zwo"]
    assert complete(":step acht zw") == ["zwei", "zwo"]
    assert complete("lich") == ["licht.flac"]
