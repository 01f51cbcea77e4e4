import numpy as np
import pytest

from thermoq.optim.conditions import holds
from thermoq.optim.problem import Condition

COLUMNS = {"a": np.array([1.0, 2.0, 3.0, np.nan]), "b": np.array([0.0, 5.0, 3.0, 0.0]), "fixed": 7.0}


@pytest.mark.parametrize(
    ("relation", "expected"),
    [("<", [1, 0, 0, 0]), ("<=", [1, 1, 0, 0]), (">", [0, 0, 1, 0]), (">=", [0, 1, 1, 0]), ("==", [0, 1, 0, 0])],
)
def test_each_relation_holds_where_it_should_and_nan_meets_none(relation, expected):
    assert holds([Condition("a", relation, 2.0)], COLUMNS).tolist() == expected


def test_all_conditions_must_hold_and_a_bound_may_be_a_column():
    both = [Condition("a", ">=", "b"), Condition("a", ">", 1.0)]
    assert holds(both, COLUMNS).tolist() == [False, False, True, False]


def test_a_condition_on_a_fixed_value_gives_an_answer_for_every_case():
    assert holds([Condition("fixed", ">", 1.0)], COLUMNS).tolist() == [True] * 4
