import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import qmc

from thermoq.studies.statistics.sobol_sequence import BITS, SobolSequence, direction_numbers


def test_unscrambled_it_has_scipys_points_in_every_dimension():
    directions = np.array([direction_numbers(n) for n in range(1024)], np.uint32)
    plain = SobolSequence(directions, np.zeros(1024, np.uint32))
    theirs = qmc.Sobol(1024, scramble=False, bits=BITS).fast_forward(1 << 15).random(64)
    gray = [number ^ number >> 1 for number in range(1 << 15, (1 << 15) + 64)]
    ours = np.hstack([plain.points(number, 1) for number in gray])
    assert np.array_equal(ours.T - 0.5 ** (BITS + 1), theirs)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.integers(0, 3000), st.integers(0, 1000), st.integers(0, 99))
def test_any_stretch_is_a_part_of_the_whole(start, count, seed):
    sequence = SobolSequence.scrambled(5, np.random.default_rng(seed))
    assert np.array_equal(sequence.points(start, count), sequence.points(0, 4096)[:, start : start + count])


def test_a_far_block_has_one_point_in_each_stratum_and_is_as_even_as_scipys():
    points = SobolSequence.scrambled(6, np.random.default_rng(1)).points(1 << 29, 1024)
    assert (np.sort(np.floor(points * 1024), axis=1) == np.arange(1024)).all()
    assert qmc.discrepancy(points.T) < 1.5 * qmc.discrepancy(qmc.Sobol(6, rng=1).random(1024))


def test_over_seeds_each_point_is_uniform():
    points = np.hstack([SobolSequence.scrambled(2, np.random.default_rng(s)).points(5, 1) for s in range(1000)])
    assert np.abs(np.sort(points, axis=1) - np.linspace(0, 1, 1000)).max() < 0.06
