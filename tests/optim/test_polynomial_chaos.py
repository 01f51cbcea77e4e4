import math

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.polynomial import hermite_e, legendre

from thermoq.optim.surrogates.polynomial_chaos import Polynomials, fit


def test_the_classical_polynomials_are_numpys():
    x = np.linspace(0, 1, 7)
    scales = np.sqrt(2 * np.arange(21) + 1)
    assert np.allclose(Polynomials.legendre().values(x, 20).T, legendre.legvander(2 * x - 1, 20) * scales)
    scales = np.sqrt([math.factorial(k) for k in range(11)])
    assert np.allclose(Polynomials.hermite().values(x, 10).T, hermite_e.hermevander(x, 10) / scales)


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.dictionaries(st.integers(-20, 20), st.floats(0.05, 1), min_size=1, max_size=8))
def test_the_polynomials_of_any_levels_are_orthonormal_and_span_them(levels):
    nodes, weights = np.array(list(levels), float), np.array(list(levels.values()))
    basis = Polynomials.of(nodes, weights)
    table = basis.values(nodes, basis.degree)
    assert np.allclose(table * weights / weights.sum() @ table.T, np.eye(len(levels)), atol=1e-6)


def test_a_sparse_polynomial_of_many_inputs_is_recovered_from_fewer_cases_than_it_has_candidates():
    x = np.random.default_rng(0).normal(size=(80, 30))
    chaos = fit(x, 5 + 2 * x[:, 3] + x[:, 17] + x[:, 3] * x[:, 17] + x[:, 29] ** 2, [Polynomials.hermite()] * 30)
    assert np.isclose(chaos.coefficients[0], 6)
    assert np.isclose((chaos.coefficients[1:] ** 2).sum(), 4 + 1 + 1 + 2)
