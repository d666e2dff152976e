"""Minimise −log det Θ + tr(SΘ) + Σ λ_ab |Θ_ab| over Hermitian positive definite Θ."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from spectralfc.errors import InputError
from spectralfc.solver import kernels
from spectralfc.solver.vectors import join, padded_zeros, split
from spectralfc.support.arrays import Complexes, Floats

TOLERANCE = 5e-5
SINGLE_TOLERANCE = 2e-5  # a finer one needs double precision
MAX_TIGHTENINGS = 12
# EFFORT ends a hopeless solve within seconds. A small penalty can need far more.
EFFORT, GREAT_EFFORT = 100.0, 10_000.0
LEAST_CHARGED = 100  # regions: a smaller matrix may take as long
INNER_SHARE = 0.04
OVERSHOOT = 0.1
FORESIGHT = 0.9  # the share of its last step by which a path is expected to go on
FIRST_GOAL = 0.5  # of the tolerance, since one more sweep costs less than a failed check


@dataclass(frozen=True)
class Fit:
    """A solution, with how near it is to optimal: `kkt_gap` is NaN where it was not measured."""

    precision: Complexes
    converged: bool
    kkt_gap: float


def unit_diagonal(matrix: Complexes) -> tuple[Complexes, Floats]:
    """Return the matrix scaled to a unit diagonal, and the factors that scaled it.

    The same factors take the scaled matrix's precision back to the original units.
    """
    with np.errstate(all="ignore"):  # callers check for a diagonal that is not positive
        inverse_root = matrix.diagonal().real.astype(float) ** -0.5
        factors = np.multiply.outer(inverse_root, inverse_root)
        return np.multiply(matrix, factors, dtype=complex, order="C"), factors


class Solver:
    """CGLASSO on one matrix with a unit diagonal. Each solve starts from the one before.

    A solve gives up once it has spent `effort` times the cube of the matrix's size.
    """

    def __init__(self, coherence: Complexes, effort: float = EFFORT) -> None:
        self._allowed = effort * max(len(coherence), LEAST_CHARGED) ** 3
        self._effort = np.zeros(1)
        self.coherence = np.ascontiguousarray(coherence, complex)
        self._state: tuple[Floats, Floats] | None = None
        self._use(np.float32)

    def solve(self, penalty: float | Floats, tolerance: float = TOLERANCE) -> Fit:
        """Return a fit whose KKT conditions hold to within `tolerance`."""
        return self._solve(penalty, tolerance, certify=True)

    def approach(self, penalty: float | Floats, tolerance: float) -> Fit:
        """Return a fit that moved by less than `tolerance` in its last sweep."""
        return self._solve(penalty, tolerance, certify=False)

    def path(self, grid: Floats, tolerance: float) -> Iterator[Fit]:
        """Approach each penalty of an even grid, from where the last two fits point."""
        earlier = None
        for penalty in grid:
            if (state := self._state) is not None:
                (fitted, betas), latest = state, (state[0].copy(), state[1].copy())
                if earlier is not None:
                    fitted += FORESIGHT * (fitted - earlier[0])
                    betas += FORESIGHT * (betas - earlier[1]) * (betas != 0)
                earlier = latest
            yield self.approach(penalty, tolerance)

    def fitted(self) -> Complexes:
        """Return the inverse of the last fit's precision matrix."""
        assert self._state is not None
        return join(self._state[0])

    def _solve(self, penalty: float | Floats, tolerance: float, certify: bool) -> Fit:
        penalties = (
            np.full(self.coherence.shape, penalty, float)
            if np.ndim(penalty) == 0
            else np.ascontiguousarray(penalty)
        )
        self._effort[0] = self._allowed
        if tolerance < SINGLE_TOLERANCE and self._target.dtype != float:
            self._use(np.float64)
        if self._state is not None:
            fit = self._iterate(penalties, *self._state, tolerance, certify)
            if fit.converged:
                return fit
        self._state = self._cold_start(penalties)
        fit = self._iterate(penalties, *self._state, tolerance, certify)
        if not fit.converged and self._effort[0] > 0:
            # Loosely solved rows can stall on a nearly singular matrix, so a second try is finer.
            self._use(np.float64)
            self._state = self._cold_start(penalties)
            fit = self._iterate(penalties, *self._state, tolerance, certify, careful=True)
        return fit

    def _use(self, kind: type) -> None:
        """Work in this precision from now on. The KKT conditions are always checked in double."""
        self._target = split(self.coherence, kind)
        self._work = kernels.workspace(len(self.coherence), kind, self._effort)
        self._state = None

    def _cold_start(self, penalties: Floats) -> tuple[Floats, Floats]:
        """Return a positive definite start within every penalty of the matrix, and no edges."""
        size = len(penalties)
        fitted, betas = padded_zeros(self._target.dtype.type, 2, size, 2, size)
        least = (penalties + np.eye(size)).min(initial=1)
        np.multiply(self._target, 1 - float(least), out=fitted)
        np.fill_diagonal(fitted[:, 0], 1)
        return fitted, betas

    def _iterate(
        self,
        penalties: Floats,
        fitted: Floats,
        betas: Floats,
        tolerance: float,
        certify: bool,
        careful: bool = False,
    ) -> Fit:
        pace = (INNER_SHARE / 100, 0.0) if careful else (INNER_SHARE, OVERSHOOT)
        goal, gap = tolerance * (FIRST_GOAL if certify else 1.0), np.nan
        change = min(max(float(penalties[0].sum()) / len(penalties) / 2, 1e-3), 0.2)
        bounds = padded_zeros(fitted.dtype.type, *penalties.shape)
        bounds[:, : len(penalties)] = penalties
        state = self._target, bounds, fitted, betas, self._work
        for _ in range(MAX_TIGHTENINGS):
            change = kernels.settle(*state, change, goal, *pace)
            kernels.assemble(fitted, betas, precision := np.zeros(penalties.shape, complex))
            if np.isnan(change):
                break
            if certify:
                gap = self._kkt_gap(precision, fitted, penalties)
            if not gap > tolerance:
                return Fit(precision, True, gap)
            goal = change * max(0.7 * tolerance / gap, 0.01)
        return Fit(precision, False, self._kkt_gap(precision, fitted, penalties))

    def _kkt_gap(self, precision: Complexes, fitted: Floats, penalties: Floats) -> float:
        # The misfit is summed in double precision. It is small, so single can then hold it.
        misfit = np.zeros_like(fitted)
        kernels.misfit_columns(precision, fitted, np.empty(fitted.shape[1:]), misfit)
        lengths = np.sqrt([np.einsum("api,api->a", rows, rows) for rows in (fitted, misfit)])
        return kernels.violation(precision, fitted, misfit, lengths, self.coherence, penalties)


def cglasso(matrix: ArrayLike, penalty: float | ArrayLike) -> Complexes:
    """Return the complex graphical lasso's sparse estimate of the inverse of `matrix`.

    Parameters
    ----------
    matrix : array, regions × regions
        Hermitian and positive semi-definite. It may be singular.
    penalty : float or array, regions × regions
        On the magnitude of each off-diagonal entry, in the units of `matrix`. The diagonal is
        never penalised.

    Returns
    -------
    complex array, regions × regions
        The precision matrix: Hermitian, and exactly zero where a pair has no edge.

    Examples
    --------
    >>> import spectralfc as sfc
    >>> matrix = [[1, 0.5j, 0.1], [-0.5j, 1, 0], [0.1, 0, 1]]
    >>> (sfc.cglasso(matrix, 0.2) != 0).astype(int).tolist()
    [[1, 1, 0], [1, 1, 0], [0, 0, 1]]
    """
    spectrum, penalties = _checked(np.asarray(matrix, complex), np.asarray(penalty, float))
    coherence, factors = unit_diagonal(spectrum)
    fit = Solver(coherence, 10 * GREAT_EFFORT).solve(penalties * factors)
    if not fit.converged:
        raise InputError(
            f"CGLASSO did not converge (KKT gap {fit.kkt_gap:.1e}). Check that the matrix is "
            "positive semi-definite, and raise the penalty if it is singular or nearly so.",
            "penalty",
        )
    return fit.precision * factors


def _checked(matrix: Complexes, penalty: Floats) -> tuple[Complexes, Floats]:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.size == 0:
        raise InputError(f"The matrix must be square, but has shape {matrix.shape}.")
    if not np.isfinite(matrix).all() or matrix.diagonal().real.min() <= 0:
        raise InputError("The matrix must be finite, with a positive diagonal.")
    coherence = unit_diagonal(matrix)[0]
    if np.abs(coherence - coherence.conj().T).max() > 1e-5:
        raise InputError("The matrix must be Hermitian: equal to its conjugate transpose.")
    if penalty.shape not in ((), matrix.shape):
        raise InputError(
            f"The penalty must be a number or have shape {matrix.shape}, but has {penalty.shape}."
        )
    if not (penalty >= 0).all() or not np.allclose(penalty, penalty.T):
        raise InputError("The penalty must be symmetric, and nowhere negative or NaN.")
    return (matrix + matrix.conj().T) / 2, (penalty + penalty.T) / 2
