"""The manual's commands, code and studies run as written, and its links lead somewhere."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from docs.generate import pages
from thermoq.studies.reading import limits

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page):
    return re.findall(r"^```(sh|python|toml)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.stem)
def test_a_page_runs_from_top_to_bottom(page, cli, write, tmp_path):
    """A block that opens with `# name.py` or `# name.toml` is saved under that name."""
    for language, text in blocks(page):
        if named := re.match(r"# ([\w-]+\.(?:py|toml))\n", text):
            write(named[1], text)
        elif language == "toml":
            done = cli("run", write("unnamed.toml", text))
            assert done.returncode == 0, done.stderr
        elif language == "python":
            subprocess.run([sys.executable, write("snippet.py", text)], cwd=tmp_path, check=True)
        else:
            for line in text.splitlines():
                command, _, target = line.partition(" > ")
                program, *arguments = shlex.split(command, comments=True)
                done = cli(*arguments)
                assert (program, done.returncode) == ("thermoq", 0), done.stderr
                if target:
                    write(target, done.stdout)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_its_links_lead_to_a_file_and_a_heading(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_generated_pages_are_current():
    for path, text in pages().items():
        assert path.read_text("utf-8") == text, "run make docs"


def test_the_stated_limits_are_the_codes():
    stated = (ROOT / "docs" / "study-file.md").read_text("utf-8").partition("## Limits")[2].replace(" ", "")
    counts = (limits.NESTING, limits.DATA_ROWS, limits.VARIED_INPUTS, limits.TRAJECTORIES, limits.SWEEP_POINTS)
    assert all(re.search(rf"\D{count}\D", stated) for count in counts)
    assert all(f"|{size >> 20}MiB" in stated for size in (limits.STUDY_BYTES, limits.DATA_BYTES))
