"""What is said of a result, in order. A new analysis adds its file to `SECTION_ORDER` and to one list of briefs."""

from collections.abc import Sequence
from dataclasses import dataclass
from types import ModuleType

from thermoq.results.records.run import RunRecord
from thermoq.results.report import warnings
from thermoq.results.report.document import Block, Brief, Place, Points, Section, Table
from thermoq.results.report.sections import (
    assumptions,
    bayesian,
    calibrate,
    case,
    charts,
    compare,
    data_sheet,
    front,
    history,
    inputs,
    morris,
    optimum,
    propagate,
    robust,
    size,
    sobol,
    sweep,
)

FINDING_A_CASE = (compare, optimum, front, robust, size, bayesian, calibrate)
DESCRIBING_THE_CASE = (case, assumptions)
EXPLORING = (propagate, sobol, morris, sweep)
SECTION_ORDER = (
    compare,
    optimum,
    robust,
    size,
    assumptions,
    calibrate,
    front,
    data_sheet,
    charts,
    history,
    bayesian,
    sobol,
    morris,
    propagate,
    sweep,
    case,
    inputs,
)


@dataclass(frozen=True)
class Chapter:
    """All that is said of one result: a whole run, or one model of a comparison."""

    model: str
    """Empty for the whole run."""
    result: RunRecord
    answer: list[Sequence[str]]
    """Paragraphs of sentences."""
    further: list[Sequence[str]]
    """The same, of what the run found beside its answer."""
    sections: list[Section]


def briefs(result: RunRecord) -> tuple[list[Brief], list[Brief]]:
    """The answer, and what was found beside it. A run that looks for no case has its exploring as its answer."""

    def of(analyses: Sequence[ModuleType]) -> list[Brief]:
        return [brief for analysis in analyses if (brief := analysis.brief(result))]

    found, described, explored = of(FINDING_A_CASE), of(DESCRIBING_THE_CASE), of(EXPLORING)
    described += [Brief(brief.aside, brief.aside) for brief in found if brief.aside]
    return (found + described, explored) if found or not result.succeeded else (explored + described, [])


def chapters(result: RunRecord) -> list[Chapter]:
    found = [_chapter(name, part) for name, part in [("", result), *compare.in_order(result).items()]]
    found[-1].sections.append(inputs.run_record(result))
    return found


def _chapter(model: str, result: RunRecord) -> Chapter:
    sections = [section for analysis in SECTION_ORDER for section in analysis.sections(result)]
    sections.append(Section("Warnings about other cases", [Points(warnings.all_elsewhere(result))], Place.CAUTION))
    sections.append(Section("Notes", [Points(result.notes)], Place.CAUTION))
    ordered = sorted(sections, key=lambda section: section.place)
    kept = [Section(s.title, blocks, s.place) for s in ordered if (blocks := list(filter(_has_content, s.blocks)))]
    answer, further = ([brief.answer for brief in part if brief.answer] for part in briefs(result))
    return Chapter(model, result, answer, further, kept)


def _has_content(block: Block) -> bool:
    if isinstance(block, Table):
        return bool(block.rows)
    return bool(block.sentences if isinstance(block, Points) else block)
