import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spectralfc as sfc
from spectralfc.solver.cglasso import Solver, unit_diagonal


def coherence(size, count, seed=0):
    real, imaginary = np.random.default_rng(seed).standard_normal((2, count, size + 1))
    values = real + 1j * imaginary
    values = values[:, 1:] + values[:, :1]  # a shared signal, as in a brain
    values /= np.linalg.norm(values, axis=0)
    return values.T @ values.conj()


def kkt_gap(precision, matrix, penalty):
    np.linalg.cholesky(precision)
    penalty = penalty * (1 - np.eye(len(matrix)))
    slack, active = np.linalg.inv(precision) - matrix, precision != 0
    on_edges = np.abs(slack - penalty * np.exp(1j * np.angle(precision)))
    return np.where(active, on_edges, np.abs(slack) - penalty).max()


@given(st.integers(2, 30), st.integers(3, 60), st.floats(0.03, 1.1), st.integers(0, 99))
def test_solution_is_optimal_at_any_rank(size, count, penalty, seed):
    matrix = coherence(size, count, seed)
    precision = sfc.cglasso(matrix, penalty)
    assert kkt_gap(precision, matrix, penalty) <= 1e-4
    np.testing.assert_allclose(precision, precision.conj().T, atol=1e-12)


@pytest.mark.parametrize("penalty", [0.5, 0.2, 0.05])
def test_solution_is_optimal_on_a_real_scan(hcp, penalty):
    window = np.fft.rfft(hcp.scans[0], axis=0)[10:70]
    window /= np.linalg.norm(window, axis=0)
    matrix = window.T @ window.conj()
    assert kkt_gap(sfc.cglasso(matrix, penalty), matrix, penalty) <= 1e-4


def test_each_entry_has_its_own_penalty():
    matrix, penalty = coherence(12, 30), np.random.default_rng(1).uniform(0.02, 0.2, (12, 12))
    penalty[0, 1], penalty[2, 3], penalty[3, 2] = 50, 0, 0
    penalty += penalty.T
    precision = sfc.cglasso(matrix, penalty)
    assert kkt_gap(precision, matrix, penalty) <= 1e-4
    assert precision[0, 1] == 0 != precision[2, 3]


def test_no_penalty_gives_the_inverse():
    matrix = coherence(8, 80)
    np.testing.assert_allclose(sfc.cglasso(matrix, 0), np.linalg.inv(matrix), atol=2e-3)


def test_units_carry_through():
    matrix = coherence(10, 20)
    np.testing.assert_allclose(sfc.cglasso(matrix * 1e8, 2e7) * 1e8, sfc.cglasso(matrix, 0.2))


def test_warm_start_reaches_the_cold_answer_and_reports_its_gap():
    matrix = coherence(25, 18)
    solver = Solver(matrix)
    for penalty in (0.6, 0.1, 0.3):
        fit = solver.solve(penalty)
        assert fit.converged
        assert fit.kkt_gap == pytest.approx(kkt_gap(fit.precision, matrix, penalty), abs=2e-6)
        np.testing.assert_allclose(fit.precision, sfc.cglasso(matrix, penalty), atol=5e-3)


@pytest.mark.parametrize("seed", range(5))
def test_the_gap_sees_a_pair_without_an_edge_that_only_the_true_inverse_shows(seed):
    """Most such pairs are cleared by a bound. Here one is inside its penalty by the solver's W."""
    matrix, penalties = coherence(25, 18), np.full((25, 25), 0.3)
    solver = Solver(matrix)
    precision = solver.approach(penalties, 0.003).precision
    ours, true = (np.abs(each - matrix) for each in (solver.fitted(), np.linalg.inv(precision)))
    hidden = np.argwhere((precision == 0) & (true > ours))
    a, b = np.random.default_rng(seed).choice(hidden)
    # With an edge's condition met by construction, the planted pair is the only violation.
    target = np.where(precision != 0, np.linalg.inv(precision), matrix)
    penalties = np.where(precision != 0, 0.0, 10.0)
    penalties[a, b] = penalties[b, a] = ours[a, b]
    solver.coherence = target
    gap = solver._kkt_gap(precision, solver._state[0], penalties)
    assert gap == pytest.approx(true[a, b] - ours[a, b], abs=0.003**2) and gap > 0  # second order


@pytest.mark.parametrize(
    ("matrix", "penalty", "cause"),
    [
        (np.ones((2, 3)), 0.1, "square"),
        ([[1, 0.5j], [0.5j, 1]], 0.1, "Hermitian"),
        ([[1, np.nan], [np.nan, 1]], 0.1, "finite"),
        (np.eye(2), -1, "negative"),
        (np.eye(2), np.ones((3, 3)), "shape"),
        (coherence(10, 4), 0, "converge"),
    ],
)
def test_impossible_problems_are_refused(matrix, penalty, cause):
    with pytest.raises(sfc.InputError, match=cause):
        sfc.cglasso(matrix, penalty)


def test_a_path_gives_each_penaltys_own_solution():
    rng = np.random.default_rng(0)
    rows = rng.standard_normal((15, 21, 2)) @ [1, 1j] + rng.standard_normal((15, 1))
    coherence, grid = unit_diagonal(rows.T @ rows.conj())[0], np.geomspace(0.9, 0.1, 12)
    for penalty, fit in zip(grid, Solver(coherence).path(grid, 1e-4), strict=True):
        assert fit.converged
        assert fit.precision == pytest.approx(Solver(coherence).solve(penalty).precision, abs=0.01)
