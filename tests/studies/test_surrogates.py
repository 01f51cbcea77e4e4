"""[sobol] and [propagate] within max_evaluations, against closed forms."""

import math

import numpy as np
import pytest
from scipy import stats

import thermoq
from tests.functions import normal, plain, uniform

CUBE = {name: uniform() for name in "abc"}
ISHIGAMI_TOTALS = {"a": 0.557589, "b": 0.442411, "c": 0.243684}


def run(function, uncertain=CUBE, outputs=("y",), seed=0, **sections):
    """A formula of arrays is not compiled, and counts as slow."""
    model = thermoq.model(inputs=plain("a", "b", "c"), outputs=plain(*outputs), vectorized=True)(function)
    return thermoq.run({"model": model, "uncertain": uncertain, **sections}, seed=seed, jobs=1)


def ishigami(a, b, c):
    a, b, c = (np.pi * (2 * x - 1) for x in (a, b, c))
    return np.sin(a) * (1 + 0.1 * c**4) + 7 * np.sin(b) ** 2


def linear(a, b, c):
    return a + 2 * b + 3 * c


def stepped(a, b, c):
    return a + 3.0 * (b > 0.7) + c


def rugged(a, b, c):
    return np.sin(900 * a * b + 700 * c)


def holed(a, b, c):
    return np.where(b < 0.75, a + b + c, np.nan)


def holds(estimate, truth):
    return estimate.low <= truth <= estimate.high


def test_ishigamis_indices_come_from_128_cases():
    result = run(ishigami, sobol={"max_evaluations": 128, "second_order": True})
    found = result.sobol["y"]
    assert (found.method, found.surrogate.kind) == ("surrogate", "polynomial_chaos")
    assert {name: index.value for name, index in found.ST.items()} == pytest.approx(ISHIGAMI_TOTALS, abs=1e-4)
    assert found.S2["a,c"].value == pytest.approx(ISHIGAMI_TOTALS["c"], abs=1e-4)
    assert (found.mean, found.sd) == pytest.approx((3.5, 3.720832), abs=1e-4)


@pytest.mark.parametrize("section", ["sobol", "propagate"])
def test_the_budget_holds_every_call_and_a_larger_one_extends_it(section):
    def cases(budget):
        seen = []

        def counted(a, b, c):
            seen.extend(zip(*map(np.atleast_1d, np.broadcast_arrays(a, b, c)), strict=True))
            return linear(a, b, c)

        run(counted, **{section: {"max_evaluations": budget}})
        return seen

    few, more = cases(20), cases(45)
    assert (len(few), len(more)) == (20, 45)
    assert set(few) < set(more)


def test_some_cases_seek_the_corner_that_holds_the_variance():
    peaks = []

    def peaked(a, b, c):
        peaks.append(np.max(y := (a * b * c) ** 2))
        return y

    run(peaked, sobol={"max_evaluations": 49})
    assert max(peaks) > 0.7  # which one even case in a thousand exceeds


def test_a_tolerance_ends_the_run_early_or_is_said_to_be_missed():
    easy = run(
        linear, sobol={"max_evaluations": 500, "tolerance": 0.01}, propagate={"max_evaluations": 500, "tolerance": 0.01}
    )
    assert easy.sobol["y"].evaluations == easy.propagate.evaluations == 48
    assert not easy.warnings
    hard = run(stepped, sobol={"max_evaluations": 50, "tolerance": 0.01})
    assert "tolerance of 0.01 was not reached" in hard.warnings[0]


def test_a_budget_that_covers_sampling_is_spent_on_sampling():
    sections = {"sobol": {"samples": 256}, "propagate": {"samples": 256}}
    free = run(linear, **sections)
    bounded = run(linear, **{name: keys | {"max_evaluations": 2000} for name, keys in sections.items()})
    assert (bounded.sobol, bounded.propagate) == (free.sobol, free.propagate)


def test_sampling_takes_over_where_a_surrogate_fails_and_the_budget_allows(monkeypatch):
    monkeypatch.setattr("thermoq.studies.analyses.surrogate_sobol.MOST_FITTED", 48)
    result = run(lambda a, b, c: a + 3.0 * (b + c > 1), sobol={"max_evaluations": 1500})
    found = result.sobol["y"]
    assert (found.method, found.evaluations, result.warnings) == ("sampling", 48 + 5 * 256, [])
    assert holds(found.ST["a"], 1 / 28)


@pytest.mark.parametrize("seed", range(2))
def test_intervals_hold_the_indices_of_a_jump(seed):
    found = run(stepped, seed=seed, sobol={"max_evaluations": 100}).sobol["y"]
    variances = {"a": 1 / 12, "b": 9 * 0.21, "c": 1 / 12}
    assert found.doubt is None
    assert all(holds(found.ST[name], part / sum(variances.values())) for name, part in variances.items())


def test_a_surrogate_that_does_not_fit_gives_no_conclusion():
    result = run(rugged, sobol={"max_evaluations": 64}, propagate={"max_evaluations": 64})
    assert "does not fit" in result.sobol["y"].doubt
    assert not result.propagate.surrogate.fits
    assert result.propagate.method == "sampling"
    assert holds(result.propagate.outputs["y"].intervals["sd"], math.sqrt(0.5))
    assert sum("does not fit" in warning for warning in result.warnings) == 2
    assert not any(words in str(result) for words in ("effect on", "dominates", "can be fixed", "9 cases of 10"))


def test_the_plotted_cases_were_left_out_of_the_fit():
    surrogate = run(rugged, sobol={"max_evaluations": 64}).sobol["y"].surrogate
    missed = np.subtract(surrogate.predicted, surrogate.true)
    assert np.sqrt(np.mean(missed**2)) / np.std(surrogate.true) == pytest.approx(surrogate.error)
    assert surrogate.error > 0.9


def test_undefined_cases_are_not_filled_in():
    result = run(holed, sobol={"max_evaluations": 65}, propagate={"max_evaluations": 65, "events": "y > 1"})
    found, spread = result.sobol["y"], result.propagate.outputs["y"]
    assert (found.state, found.ST, found.undefined_share, spread.undefined_share) == ("undefined", {}, 0.25, 0.25)
    assert holds(spread.intervals["mean"], 1.375)
    assert not holds(spread.intervals["mean"], 1.5)
    assert result.propagate.events[0].undefined_share == 0.25


def test_a_lognormal_output_has_its_moments_percentiles_and_chances():
    keys = {"max_evaluations": 40, "events": ["y > 2", "y > 1 and c < 0.5"]}
    uncertain = {"a": normal(0, 0.3), "b": normal(0, 0.4), "c": uniform()}
    found = run(lambda a, b, c: np.exp(a + b), uncertain, propagate=keys).propagate
    law = stats.lognorm(0.5)
    truths = {"mean": law.mean(), "sd": law.std(), "p05": law.ppf(0.05), "p50": 1, "p95": law.ppf(0.95)}
    assert {name: getattr(found.outputs["y"], name) for name in truths} == pytest.approx(truths, rel=0.005)
    assert [event.value for event in found.events] == pytest.approx([law.sf(2), 0.25], abs=0.002)


def test_correlated_inputs_are_one_factor():
    uncertain = {name: normal() for name in "abc"}
    found = run(linear, uncertain, correlations={"a, b": 0.5}, sobol={"max_evaluations": 32}).sobol["y"]
    together = 5 + 4 * 2 * math.sin(math.pi * 0.5 / 6)
    assert found.groups == {"a+b": ["a", "b"]}
    assert found.ST["a+b"].value == pytest.approx(together / (together + 9), abs=0.001)


def test_columns_are_drawn_by_rows(tmp_path):
    a = np.random.default_rng(0).gamma(2, size=50).round(4)
    np.savetxt(tmp_path / "rows.csv", np.c_[a, a**2], delimiter=",", header="a,b", comments="")
    uncertain = {name: {"data": str(tmp_path / "rows.csv")} for name in "ab"} | {"c": normal(0, 5)}
    result = run(linear, uncertain, sobol={"max_evaluations": 40}, propagate={"max_evaluations": 40})
    rows = np.var(a + 2 * a**2)
    assert result.sobol["y"].ST["a+b"].value == pytest.approx(rows / (rows + 225), abs=0.002)
    assert result.propagate.outputs["y"].sd == pytest.approx(math.sqrt(rows + 225), rel=0.002)


def test_choices_and_whole_numbers_have_their_exact_indices():
    @thermoq.model(inputs=plain("metal", "tubes", "x"), outputs=plain("y"), vectorized=True)
    def bundle(metal: str = "steel", tubes: int = 1, x: float = 0.0):
        return np.vectorize({"steel": 1.0, "copper": 5.0, "brass": 0.0, "tin": 2.0}.get)(metal) + tubes + x

    design = {"metal": {"choices": ["steel", "copper", "brass", "tin"]}, "tubes": {"min": 1, "max": 5}}
    study = {"model": bundle, "design": design, "uncertain": {"x": normal()}, "sobol": {"max_evaluations": 40}}
    found = thermoq.run(study, jobs=1).sobol["y"]
    expected = {"metal": 3.5 / 6.5, "tubes": 2 / 6.5, "x": 1 / 6.5}
    assert {name: index.value for name, index in found.ST.items()} == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        ({"sobol": {"max_evaluations": 5}}, "too few"),
        ({"propagate": {"max_evaluations": 5}}, "too few"),
        ({"propagate": {"tolerance": 0.1}}, "needs max_evaluations"),
        ({"sobol": {"sheet": "runs"}}, "needs data"),
    ],
)
def test_keys_that_cannot_work_are_refused(sections, words):
    with pytest.raises(thermoq.InputError, match=words):
        run(linear, **sections)
