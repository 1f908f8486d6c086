"""The programs in the reference page of the Python interface run."""

import re
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]


def test_the_examples_run(monkeypatch, capsys):
    monkeypatch.chdir(CHECKOUT)
    page = Path("docs/reference/api.md").read_text(encoding="utf-8")
    for program in re.findall(r"```python\n(from .*?)```", page, re.DOTALL):
        exec(program, {})
    out = capsys.readouterr().out
    assert "vier acht 48" in out and "Word(word='Küche'" in out and "Häusern" in out
    assert out.lower().count("das licht in der küche") == 2
