import re
from pathlib import Path

TOP = Path(__file__).resolve().parents[1]


def test_the_files_that_the_papers_sections_lead_to_exist():
    lines = (TOP / "docs" / "internals" / "papers.md").read_text(encoding="utf-8").splitlines()
    paths = re.findall(r"`(\S*/\S*)`", "\n".join(line for line in lines if line.startswith("|")))
    assert len(paths) > 40
    assert [
        p for p in paths if not (TOP / (p[1:] if p[0] == "/" else f"hybrid/{p}")).exists()
    ] == []
