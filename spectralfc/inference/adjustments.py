"""What the calibrated method changes in deCGLASSO's variance."""

import numpy as np
from scipy import fft

from spectralfc.support.arrays import Complexes, Floats, Indices
from spectralfc.support.compiled import inlined, kernel

COST_OF_AN_EDGE = 0.7  # in Fourier coefficients
COST_OF_CHOOSING = 11.0  # the same, for each rival that could wholly stand in for an edge
USUAL_SPREAD = 1.06  # what edges too weak to fit give by themselves
MOST_SPREAD = 1.5  # beyond this, weak edges are a likelier cause than lost degrees of freedom


@inlined
def _square(value: complex) -> float:
    return value.real * value.real + value.imag * value.imag


@kernel
def sparsity_gains(precision: Complexes, fitted: Complexes) -> Floats:
    """Return, for each edge of the fit, how many times smaller its variance is from its row's side.

    The debiasing step's variance is that of regressing a region on all others. An edge of the
    fit is regressed on the region's few neighbours only, which leaves more of it to measure.
    """
    size = len(precision)
    gains, near, diagonal = np.empty((size, size)), np.empty(size, np.intp), np.empty(size)
    for a in range(size):
        count = 0
        for b in range(size):
            gains[a, b], near[count] = 1, b
            count += b != a and precision[a, b] != 0
        local = np.empty((count, count), np.complex128)
        for i in range(count):
            for j in range(count):
                local[i, j] = fitted[near[i], near[j]]
        _inverse_diagonal(local, diagonal)
        for i in range(count):
            gains[a, near[i]] = max(precision[near[i], near[i]].real / diagonal[i], 1.0)
    return gains


@inlined
def _inverse_diagonal(matrix: Complexes, diagonal: Floats) -> None:
    """Find the diagonal of a positive definite matrix's inverse, which spoils the matrix.

    Elimination leaves row k of L⁻¹ left of each pivot, where the matrix is L·D·L*.
    """
    size = len(matrix)
    for k in range(size):
        inverse = 1 / matrix[k, k].real
        matrix[k, k], diagonal[k] = 1, 0
        for j in range(k + 1):
            diagonal[j] += _square(matrix[k, j]) * inverse
        for i in range(k + 1, size):
            factor, matrix[i, k] = matrix[i, k] * inverse, 0
            for j in range(size):
                matrix[i, j] -= factor * matrix[k, j]


@kernel
def adjusted_variances(
    sparse: Complexes, phi: Complexes, gains: Floats, n_coefficients: int, inflation: float
) -> tuple[Floats, Complexes]:
    """Return V and P of 2·sparse − phi."""
    size = len(sparse)
    variance, pseudovariance = np.empty((size, size)), np.empty((size, size), np.complex128)
    spent, scale, crowding = np.empty(size), np.empty(size), np.empty(size)
    for a in range(size):
        degree = -1
        for b in range(size):
            degree += sparse[a, b] != 0
        # A region's own edges were fitted to these very coefficients, which flatters its residual.
        spent[a] = np.sqrt(1 + COST_OF_AN_EDGE * degree / n_coefficients)
        crowding[a] = np.sqrt(degree / n_coefficients)
        scale[a] = max(2 * sparse[a, a].real - phi[a, a].real, sparse[a, a].real)
    for a in range(size):
        for b in range(size):
            weight = inflation * spent[a] * spent[b] / n_coefficients
            if a != b and sparse[a, b] != 0:
                debiased = _square(2 * sparse[a, b] - phi[a, b])
                # The gain counts as far as the estimate is the fit's. The lesser side's is used.
                share = min(np.sqrt(_square(sparse[a, b]) / debiased), 1.0)
                gain = min(gains[a, b], gains[b, a])
                weight /= (1 + (np.sqrt(gain) - 1) * share) ** 2
                # The fit can give an edge what belongs to a rival. That takes coherent regions,
                # which a gain shows, and such an edge seldom gets far into the fit.
                doubt = (1 - 1 / gain) * (1 - share)
                weight *= 1 + COST_OF_CHOOSING * doubt * crowding[a] * crowding[b]
                # Were there no edge, what it explains would be noise too. This tames the far tail.
                weight /= 1 - min(debiased / (scale[a] * scale[b]), 0.5)
            variance[a, b] = weight * phi[a, a].real * phi[b, b].real
            pseudovariance[a, b] = weight * phi[a, b] * phi[a, b]
    return variance, pseudovariance


def amplitude_inflation(residuals: Complexes, run: Indices) -> float:
    """Return the factor by which amplitude that varies in time inflates the variance."""
    series = [fft.ifft(residuals[run == each], axis=0, norm="ortho") for each in np.unique(run)]
    return max(1, _shared_energy(np.concatenate(series)))


def _shared_energy(series: Complexes) -> float:
    """Return the mean of |y_a|²|y_b|² over time and pairs, with each |y|² scaled to a mean of 1."""
    energy, size = series.real**2 + series.imag**2, series.shape[1]
    energy /= energy.mean(axis=0)
    return float(np.mean(energy.sum(axis=1) ** 2 - (energy**2).sum(axis=1)) / (size * (size - 1)))


def residual_spread(coherence: np.ndarray, n_coefficients: int) -> float:
    """Return how much more a typical pair's residuals cohere than independent coefficients' would.

    Regressing out confounds leaves fewer degrees of freedom than there are coefficients.
    """
    middle = len(coherence) // 2
    typical = float(np.partition(np.abs(coherence), middle)[middle]) ** 2
    return min(n_coefficients * typical / np.log(2) / USUAL_SPREAD, MOST_SPREAD)
