"""deCGLASSO, calibrated for strongly coherent regions. docs/method.md explains each step."""

import numpy as np

from spectralfc.inference import adjustments
from spectralfc.inference.estimate import WindowFit, pair_coherence, tested_estimate
from spectralfc.inference.precision import (
    FitError,
    PrecisionFit,
    debias,
    fit_precision,
    usual_effort,
)
from spectralfc.settings import Settings
from spectralfc.solver.cglasso import GREAT_EFFORT
from spectralfc.solver.penalty import universal_penalty
from spectralfc.spectra.coefficients import Coefficients

# Chosen together with those of `adjustments`,
# on brain-like processes of 40 to 100 regions with 3% to 15% of pairs as edges.
PENALTY_FACTOR = 1.4
RELIEF = 0.55  # the penalty taken off an edge, for each unit of its partial coherence
TOLERANCE = 1e-3
REWEIGHTINGS = (3 * TOLERANCE, TOLERANCE, TOLERANCE)
FURTHER_REWEIGHTINGS = (10 * TOLERANCE,) * 6  # twice as many leave time to settle

# With few coefficients the penalty is so high that indirect coupling stays in the residuals.
WARN_BELOW_COEFFICIENTS = 50  # the false discovery rate can pass its level by half
INFLATE_BELOW_COEFFICIENTS = 44
REWEIGHT_BELOW_COEFFICIENTS = 40
LEAST_COEFFICIENTS = 18  # with fewer, nothing held the false discovery rate
FEW_COEFFICIENTS = (
    f"the window holds fewer than {WARN_BELOW_COEFFICIENTS} Fourier coefficients, so only the "
    "strongest edges can be found and false discoveries may pass their stated rate; add scans to "
    "be sure"
)
# The penalty is set for N even coefficients, so a varying amplitude adds bias as well as variance.
AMPLITUDE_EXPONENT = 1.3


def calibrated(coefficients: Coefficients, settings: Settings) -> WindowFit:
    """Fit CGLASSO with the shrinkage taken off strong edges, debias it, and test each pair."""
    if (n := round(len(coefficients) * coefficients.freedom)) < LEAST_COEFFICIENTS:
        raise FitError(
            f"a valid test needs {LEAST_COEFFICIENTS} Fourier coefficients and the window holds "
            "fewer; widen it, add scans, or use scans that were not band-pass filtered"
        )
    scarcity = max(REWEIGHT_BELOW_COEFFICIENTS / n, 1)
    fit = _reweighted_fit(coefficients, n, settings.penalty, scarcity)
    debiased = debias(fit, coefficients)

    sparse, phi = fit.precision, debiased.residual_spectrum
    shortfall = max(INFLATE_BELOW_COEFFICIENTS / (n * scarcity), scarcity**0.5)
    inflation = shortfall * max(
        adjustments.amplitude_inflation(debiased.residuals, coefficients.run) ** AMPLITUDE_EXPONENT,
        adjustments.residual_spread(pair_coherence(phi), n),
    )
    gains = adjustments.sparsity_gains(sparse, fit.spectrum)
    variance, pseudo = adjustments.adjusted_variances(sparse, phi, gains, n, inflation)
    fallback = sparse.diagonal().real
    estimate = tested_estimate(
        debiased.precision, variance, pseudo, coefficients.spectrum, fallback
    )
    warnings = (FEW_COEFFICIENTS,) if n < WARN_BELOW_COEFFICIENTS else ()
    return WindowFit(estimate, fit.penalty, fit.kkt_gap, warnings)


def compile_tests() -> None:
    """Compile the kernels that follow the solver's, without needing the solver."""
    unit = np.eye(2, dtype=complex)
    pair_coherence(unit)
    adjustments.adjusted_variances(unit, unit, adjustments.sparsity_gains(unit, unit), 1, 1.0)


def _reweighted_fit(
    coefficients: Coefficients, n: int, rule: str | float, scarcity: float
) -> PrecisionFit:
    usual = PENALTY_FACTOR * universal_penalty(coefficients.values.shape[1], n)
    return fit_precision(
        coefficients,
        usual if isinstance(rule, str) else rule,
        tolerance=TOLERANCE,
        reweightings=FURTHER_REWEIGHTINGS if scarcity > 1 else REWEIGHTINGS,
        relief=RELIEF * scarcity,
        effort=usual_effort(n) if isinstance(rule, str) else GREAT_EFFORT,
    )
