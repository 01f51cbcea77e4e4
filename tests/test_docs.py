"""The manual's commands, code and studies run as written, its output is real, and its links lead somewhere."""

import re
from decimal import Decimal
from pathlib import Path

import pytest

from docs.generate import pages
from docs.walkthrough import BLOCK, follow
from thermoq.studies.reading import limits

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
NUMBER = re.compile(r"-?\d+(?: \d{3}\b)*(?:\.\d+)?(?:e[-+]?\d+)?")
EFFORT = re.compile(r"(?<=took )\d+|\d+(?= computed)")
"""A search's path, and so its count of cases, follows the processor's last digits."""


def wording(text):
    return NUMBER.sub("#", text).split()


def tolerance(number):
    """2 %, or one in the last digit. A lone digit is most often a count, and must be the same."""
    is_count = 0 <= number < 10 and "." not in str(number)
    return 0 if is_count else max(abs(number) / 50, Decimal(10) ** number.as_tuple().exponent)


def differences(shown, printed):
    numbers = ([Decimal(n.replace(" ", "")) for n in NUMBER.findall(EFFORT.sub("", text))] for text in (shown, printed))
    return [(old, new) for old, new in zip(*numbers, strict=True) if abs(new - old) > tolerance(old)]


@pytest.mark.parametrize("page", [p for p in PAGES if BLOCK.search(p.read_text("utf-8"))], ids=lambda page: page.stem)
def test_a_page_runs_from_top_to_bottom_and_prints_what_it_shows(page, tmp_path):
    for output in follow(page.read_text("utf-8"), tmp_path):
        assert wording(output.printed) == wording(output.shown), "run make docs-output"
        assert not differences(output.shown, output.printed), "run make docs-output"


@pytest.mark.parametrize(
    ("printed", "stale"),
    [
        ("6 sections, 3.70 t, 20 %, 1 in 43 400, took 900 cases", False),
        ("7 sections, 3.68 t, 19 %, 1 in 43 000, took 600 cases", True),
        ("6 sections, 3.80 t, 19 %, 1 in 43 000, took 600 cases", True),
        ("6 sections, 3.68 t, 19 %, 1 in 53 000, took 600 cases", True),
    ],
)
def test_another_processors_digits_pass_and_another_answer_does_not(printed, stale):
    assert bool(differences("6 sections, 3.68 t, 19 %, 1 in 43 000, took 600 cases", printed)) == stale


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
