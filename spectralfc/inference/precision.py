"""The two steps of deCGLASSO: fit a sparse precision matrix, and debias it.

One person is debiased towards the coefficients that were fitted. In a cohort, one fit to everyone
is debiased towards each person.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spectralfc.solver.cglasso import EFFORT, GREAT_EFFORT, TOLERANCE, Fit, Solver, unit_diagonal
from spectralfc.spectra.coefficients import Coefficients
from spectralfc.spectra.fourier import cross_spectrum
from spectralfc.support.arrays import Complexes, Floats

LEAST_PENALTY = 0.45  # the share that even the strongest edge keeps
FEW_COEFFICIENTS = 60  # up to so many, a real scan needs under a twentieth of the solver's EFFORT


class FitError(Exception):
    """One window cannot be fitted. The message completes "... could not be fitted because"."""


@dataclass(frozen=True)
class PrecisionFit:
    """A sparse precision matrix Θ and its inverse, both in the coefficients' units."""

    precision: Complexes
    spectrum: Complexes
    penalty: float
    kkt_gap: float


@dataclass(frozen=True)
class Debiased:
    """The residuals Θd of coefficients d, their spectrum Φ, and the debiased precision 2Θ − Φ."""

    residuals: Complexes
    residual_spectrum: Complexes
    precision: Complexes


def fit_precision(
    coefficients: Coefficients,
    penalty: float,
    *,
    tolerance: float = TOLERANCE,
    certify: bool = True,
    reweightings: Sequence[float] = (),
    relief: float = 0,
    effort: float = EFFORT,
) -> PrecisionFit:
    """Fit CGLASSO to the coefficients' coherence matrix, or raise FitError.

    Each of `reweightings` is the tolerance of a first fit, after which every edge's penalty is
    lowered by `relief` times its partial coherence. `certify` checks the KKT conditions.
    """
    coherence, factors = unit_diagonal(coefficients.spectrum)
    solver, penalties = Solver(coherence, effort), np.full(coherence.shape, float(penalty))
    for rough in reweightings:
        precision = _converged(solver.approach(penalties, rough)).precision
        penalties = _relieved(precision, penalty, relief)
    fit = _converged((solver.solve if certify else solver.approach)(penalties, tolerance))
    precision, spectrum = fit.precision, solver.fitted()
    precision *= factors
    spectrum *= 1 / factors
    return PrecisionFit(precision, spectrum, penalty, fit.kkt_gap)


def usual_effort(n_coefficients: int) -> float:
    """Bound a solve's work. More coefficients lower a default penalty, which takes more work."""
    return min(EFFORT * max(n_coefficients / FEW_COEFFICIENTS, 1) ** 2, GREAT_EFFORT)


def debias(fit: PrecisionFit, coefficients: Coefficients, *, robust: bool = False) -> Debiased:
    """Take the lasso's shrinkage out of a fit, in the direction of these coefficients.

    `robust` gives each coefficient one vote, by scaling it to a Mahalanobis length of 1.
    """
    residuals = coefficients.values @ fit.precision.T
    if robust:
        lengths = np.einsum("kr,kr->k", residuals, coefficients.values.conj()).real
        residuals /= np.sqrt(lengths / residuals.shape[1])[:, None]
    phi = cross_spectrum(residuals)
    return Debiased(residuals, phi, 2 * fit.precision - phi)


def _relieved(precision: Complexes, penalty: float, relief: float) -> Floats:
    """Return the penalty on each partial coherence, less its relief, in the precision's units."""
    inverse_root = precision.diagonal().real ** -0.5
    scale = np.multiply.outer(inverse_root, inverse_root)
    penalties, edges = penalty * scale, np.flatnonzero(precision != 0)
    lowered = penalty - relief * np.abs(precision.take(edges) * scale.take(edges))
    penalties.put(edges, np.maximum(lowered, LEAST_PENALTY * penalty) * scale.take(edges))
    return penalties


def _converged(fit: Fit) -> Fit:
    if not fit.converged:
        raise FitError(
            "the solver did not converge; check that time runs along the right axis, or try a "
            "larger penalty or a wider window"
        )
    return fit
