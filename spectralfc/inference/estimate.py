"""What every method gives for one window, stored as upper triangles, and its Wald test."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spectralfc.support.arrays import Complexes, Floats, Indices
from spectralfc.support.compiled import bare_kernel, kernel

# Below this, 1 − |P|²/V² is rounding error: the estimate is confined to a line.
DEGENERATE = 1e-8


@lru_cache(maxsize=4)
def pair_indices(n_regions: int) -> tuple[Indices, Indices]:
    """Return the two regions of each pair a < b, in the order that all pair vectors use."""
    first, second = np.triu_indices(n_regions, 1)
    first.flags.writeable = second.flags.writeable = False
    return first, second


def pack(matrix: NDArray[Any]) -> NDArray[Any]:
    """Return a Hermitian matrix's diagonal, followed by its pairs."""
    return matrix.take(_packed_places(len(matrix)))


@lru_cache(maxsize=4)
def _packed_places(size: int) -> Indices:
    first, second = pair_indices(size)
    return np.concatenate([np.arange(size) * (size + 1), first * size + second])


def unpack(diagonal: Any, pairs: NDArray[Any], n_regions: int) -> NDArray[Any]:
    """Return the Hermitian matrix with this diagonal and these pairs."""
    first, second = pair_indices(n_regions)
    matrix = np.empty((n_regions, n_regions), pairs.dtype)
    matrix[first, second] = pairs
    matrix[second, first] = pairs.conj() if np.iscomplexobj(pairs) else pairs
    np.fill_diagonal(matrix, diagonal)
    return matrix


@dataclass(frozen=True)
class Estimate:
    """A debiased precision matrix with its uncertainty.

    `precision`, `variance` and `pseudovariance` are packed. `statistic` and `coherence` hold pairs.
    `scale` is the positive diagonal that turns precision into partial coherence.
    """

    precision: Complexes
    variance: Floats
    pseudovariance: Complexes
    statistic: Floats
    scale: Floats
    coherence: NDArray[np.complex64]

    @classmethod
    def missing(cls, n_regions: int) -> "Estimate":
        """Return the all-NaN estimate of a window that could not be fitted."""
        n_pairs = n_regions * (n_regions - 1) // 2
        real = np.full(n_regions + n_pairs, np.nan)
        blank = real.astype(complex)
        coherence = blank[n_regions:].astype(np.complex64)
        return cls(blank, real, blank, real[n_regions:], real[:n_regions], coherence)

    def pair_scale(self) -> Floats:
        """Return what divides each pair's precision to give its partial coherence."""
        first, second = pair_indices(len(self.scale))
        return np.sqrt(self.scale[first] * self.scale[second])

    def standardised(self) -> tuple[Complexes, Floats, Complexes]:
        """Return each pair's estimate, variance and pseudovariance as partial coherence."""
        pairs, inverse = slice(len(self.scale), None), 1 / self.pair_scale()
        return (
            -self.precision[pairs] * inverse,
            self.variance[pairs] * inverse**2,
            self.pseudovariance[pairs] * inverse**2,
        )

    def partial_coherence(self) -> Complexes:
        """Return each pair's partial coherence. Debiasing can overshoot, so it is capped at 1."""
        value = -self.precision[len(self.scale) :] * (1 / self.pair_scale())
        return value * (1 / np.maximum(np.abs(value), 1))


@kernel
def wald_statistic(value: Complexes, variance: Floats, pseudovariance: Complexes) -> Floats:
    """Return each complex value's squared distance from zero, on the scale of χ² with 2 d.f."""
    statistic = np.empty(len(value))
    for i in range(len(value)):
        # Scaled first, since the squares of precisions in scanner units can overflow.
        z, ratio = value[i] * (1 / np.sqrt(variance[i])), pseudovariance[i] * (1 / variance[i])
        square, roundness = z.real**2 + z.imag**2, 1 - ratio.real**2 - ratio.imag**2
        if roundness < DEGENERATE:
            # A window centred on 0 or Nyquist gives real estimates, with one degree of freedom.
            tail = math.erfc(np.sqrt(square / 2))
            found = -2 * np.log(tail) if tail > 1e-300 else square + np.log(np.pi * square / 2)
        else:
            found = 2 * (square - (ratio.conjugate() * z * z).real) / roundness
        statistic[i] = 0.0 if found < 0 else found
    return statistic


def pair_coherence(matrix: Complexes) -> Complexes:
    """Return each pair's entry, divided by the root of its two diagonal entries."""
    pairs = np.empty(math.comb(len(matrix), 2), complex)
    _fill_coherence(np.ascontiguousarray(matrix, complex), np.empty(len(matrix)), pairs)
    return pairs


@bare_kernel
def _fill_coherence(matrix: Complexes, inverse_root: Floats, pairs: Complexes) -> None:
    size, place = len(matrix), 0
    for a in range(size):
        inverse_root[a] = 1 / np.sqrt(matrix[a, a].real)
    for a in range(size):
        for b in range(a + 1, size):
            pairs[place] = matrix[a, b] * (inverse_root[a] * inverse_root[b])
            place += 1


def tested_estimate(
    precision: Complexes,
    variance: Floats,
    pseudovariance: Complexes,
    spectrum: Complexes,
    fallback_scale: Floats,
) -> Estimate:
    """Test each pair of a debiased precision matrix, and pack the result.

    Debiasing can leave a diagonal entry non-positive; `fallback_scale` then stands in for it.
    """
    size = len(precision)
    packed = pack(precision), pack(variance), pack(pseudovariance)
    packed[0][:size] = diagonal = precision.diagonal().real
    statistic = wald_statistic(packed[0][size:], packed[1][size:], packed[2][size:])
    scale = np.where(diagonal > 0, diagonal, fallback_scale)
    return Estimate(*packed, statistic, scale, pair_coherence(spectrum).astype(np.complex64))


@dataclass(frozen=True)
class WindowFit:
    """What a method makes of a window. `problem` says why it could not be fitted, if so."""

    estimate: Estimate
    penalty: float = np.nan
    kkt_gap: float = np.nan
    warnings: tuple[str, ...] = ()
    problem: str = ""
