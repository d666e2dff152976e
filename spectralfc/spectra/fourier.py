"""A scan's discrete Fourier transform."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from spectralfc.support.arrays import Complexes, Floats, Indices


@dataclass(frozen=True)
class Transform:
    """Coefficients from 0 Hz to Nyquist, bins × regions, scaled by (2πn)^(-1/2)."""

    coefficients: Complexes
    n_frames: int
    tr: float

    @classmethod
    def of(cls, values: Floats, tr: float) -> "Transform":
        """Transform a demeaned scan, frames × regions."""
        coefficients = fft.rfft(values, axis=0) / np.sqrt(2 * np.pi * len(values))
        return cls(np.ascontiguousarray(coefficients), len(values), tr)

    @property
    def duration(self) -> float:
        """The scan's length in seconds, which is the number of bins in 1 Hz."""
        return self.n_frames * self.tr

    @property
    def frequencies(self) -> Floats:
        """Each bin's frequency in Hz."""
        return np.arange(len(self.coefficients)) / self.duration

    def series(self, gains: NDArray[Any]) -> Floats:
        """Undo `of`, with each bin multiplied by its gain."""
        scaled = self.coefficients * (gains * np.sqrt(2 * np.pi * self.n_frames))[:, None]
        return fft.irfft(scaled, self.n_frames, axis=0)

    def periodogram(self) -> Floats:
        """Return the power of each bin and region."""
        return self.coefficients.real**2 + self.coefficients.imag**2

    def take(self, bins: Indices) -> Complexes:
        """Return the coefficients of any bins, counted modulo the number of frames."""
        if bins.min(initial=0) >= 0 and bins.max(initial=0) < len(self.coefficients):
            return self.coefficients[bins]
        bins = bins % self.n_frames
        mirrored = bins > self.n_frames // 2
        taken = self.coefficients[np.where(mirrored, self.n_frames - bins, bins)]
        taken[mirrored] = taken[mirrored].conj()
        return taken


def cross_spectrum(coefficients: Complexes) -> Complexes:
    """Return the mean of d·d* over the rows d: the averaged periodogram."""
    # Real products take half the work of a complex one, and the result is exactly Hermitian.
    count, size = coefficients.shape
    parts = np.concatenate([coefficients.real, coefficients.imag]) / math.sqrt(count)
    crossed = parts[count:].T @ parts[:count]
    spectrum = np.empty((size, size), np.result_type(parts, np.complex64))
    spectrum.real = parts.T @ parts
    np.subtract(crossed, crossed.T, out=spectrum.imag)
    return spectrum
