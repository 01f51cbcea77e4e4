"""What is said of a result, in order. A new analysis adds its file to the two lists."""

from collections.abc import Sequence
from dataclasses import dataclass

from thermoq.results.records.run import RunRecord
from thermoq.results.report.document import Block, Brief, Place, Points, Section, Table
from thermoq.results.report.sections import (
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

ANSWER_ORDER = (compare, optimum, front, robust, size, calibrate, case, sobol, morris, propagate, sweep)
SECTION_ORDER = (
    compare,
    optimum,
    robust,
    size,
    calibrate,
    front,
    data_sheet,
    charts,
    history,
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
    sections: list[Section]


def briefs(result: RunRecord) -> list[Brief]:
    found = [brief for analysis in ANSWER_ORDER if (brief := analysis.brief(result))]
    return sorted(found, key=lambda brief: brief.place)


def warnings(result: RunRecord) -> list[str]:
    searches = [text for search in (result.optimize, result.size) if search for text in search.warnings]
    return list(dict.fromkeys([*result.warnings, *searches]))


def own_warnings(result: RunRecord) -> list[str]:
    """Less those that a comparison repeats from its models."""
    repeated = {f"{name}: {text}" for name, part in (result.compare or {}).items() for text in warnings(part)}
    return [text for text in warnings(result) if text not in repeated]


def chapters(result: RunRecord) -> list[Chapter]:
    found = [_chapter(name, part) for name, part in [("", result), *compare.in_order(result).items()]]
    found[-1].sections.append(inputs.run_record(result))
    return found


def _chapter(model: str, result: RunRecord) -> Chapter:
    sections = [section for analysis in SECTION_ORDER for section in analysis.sections(result)]
    for title, sentences in (("Warnings", warnings(result)), ("Notes", result.notes)):
        sections.append(Section(title, [Points(sentences)], Place.CAUTION))
    ordered = sorted(sections, key=lambda section: section.place)
    kept = [Section(s.title, blocks) for s in ordered if (blocks := list(filter(_has_content, s.blocks)))]
    return Chapter(model, result, [brief.answer for brief in briefs(result) if brief.answer], kept)


def _has_content(block: Block) -> bool:
    if isinstance(block, Table):
        return bool(block.rows)
    return bool(block.sentences if isinstance(block, Points) else block)
