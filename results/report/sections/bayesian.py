"""That a search leant on a surrogate, and which of its figures rest on that."""

from thermoq.results.records.optimize import Optimum
from thermoq.results.records.run import RunRecord
from thermoq.results.records.size import Sizing
from thermoq.results.report.displays import display_of, words_of
from thermoq.results.report.document import Brief, Place, Section
from thermoq.results.report.sections import surrogate
from thermoq.results.wording import counted, listed


def _searches(result: RunRecord) -> dict[str, Optimum | Sizing]:
    found = {"optimize": result.optimize, "size": result.size}
    return {section: each for section, each in found.items() if each and each.method != "direct"}


def brief(result: RunRecord) -> Brief | None:
    said = [sentence for found in _searches(result).values() for sentence in _method(result, found)]
    return Brief(said, said) if said else None


def _method(result: RunRecord, found: Optimum | Sizing) -> list[str]:
    subject, fit = "design" if isinstance(found, Optimum) else "size", found.surrogate
    search = "Bayesian optimisation" + " and then a direct search" * (found.method == "bayesian+direct")
    said = [
        f"{search} took {counted(found.evaluations, 'evaluation')} of the model, and this {subject} is one of them."
    ]
    if fit is None or found.method != "bayesian":
        return said
    error = f"{words_of(result, fit.output)}, on cases left out, to {surrogate.error_share(fit)} of its spread"
    has_statistics = any(state.interval for state in found.constraints) or bool(getattr(found, "robust", None))
    parts = ["its statistics"] * has_statistics
    if not fit.fits and not has_statistics and getattr(found, "front", None):
        return said
    if not fit.fits:
        lost = "the worth of its limits and its inputs' ranges are" if subject == "design" else "the curves are"
        doubt = "its statistics cannot be relied on" if has_statistics else f"{lost} left out"
        return [*said, f"Its surrogate, a Gaussian process, does not fit the model, so {doubt}."]
    parts += ["the worth of its limits"] * any(state.worth is not None for state in found.constraints)
    parts += ["its inputs' ranges"] * bool(getattr(found, "freedom", None))
    parts += ["the nominal size"] * (has_statistics and getattr(found, "nominal", None) is not None)
    parts += ["the curves"] * bool(getattr(found, "curves", None))
    if not parts:
        return [*said, f"Its surrogate, a Gaussian process, predicts the {error}."]
    return [*said, f"A surrogate gives {listed(parts)}: a Gaussian process, which predicts the {error}."]


def sections(result: RunRecord) -> list[Section]:
    drawn = []
    for section, found in _searches(result).items():
        if fit := found.surrogate:
            note = " ".join(_method(result, found))
            blocks = surrogate.validation(section, fit.output, fit, display_of(result, fit.output), note)
            drawn.append(Section(f"The surrogate of [{section}]", blocks, Place.APPENDIX))
    return drawn
