"""Corrections for many tests. They work on logarithms, since p-values here underflow."""

import numpy as np

from spectralfc.support.arrays import Floats

_SORTED_AT_ONCE = 50_000  # values: so many stay in the processor's cache


def log_qvalues(log_p: Floats, *, capped: bool = False) -> Floats:
    """Return the natural log of Benjamini–Hochberg q-values. NaN stays NaN and is no test.

    `capped` gives the paper's version, whose threshold cannot pass 2·log(number of tests).
    """
    result = np.full(log_p.shape, np.nan)
    tested = ~np.isnan(log_p)
    values = log_p[tested]
    if values.size == 0:
        return result
    log_count = np.log(values.size)
    if capped:
        values = np.maximum(values, -log_count)
    order = np.argsort(values)
    steps = values[order] + log_count - np.log(np.arange(1, values.size + 1))
    values[order] = np.minimum(np.minimum.accumulate(steps[::-1])[::-1], 0)
    result[tested] = values
    return result


def emptied_by_cap(log_p: Floats, alpha: float) -> bool:
    """Return whether the paper's cap alone is why nothing is selected."""
    if np.count_nonzero(log_p <= -np.log(log_p.size)) >= 1 / alpha:
        return False
    selected = [(log_qvalues(log_p, capped=cap) <= np.log(alpha)).any() for cap in (False, True)]
    return bool(selected[0] and not selected[1])


def log_simes(log_p: Floats) -> Floats:
    """Combine each column's tests into one of "any null is false". NaN is no test.

    This is Simes's rule with Hommel's factor, which holds under any dependence. Without the factor,
    a small bias that all windows share adds up to false edges.
    """
    count = np.maximum(np.count_nonzero(~np.isnan(log_p), axis=0), 1)
    ranks = np.arange(1, len(log_p) + 1)
    harmonic = np.cumsum(1 / ranks)[count - 1]
    parts = np.array_split(log_p.T, 1 + log_p.size // _SORTED_AT_ONCE)
    least = [np.fmin.reduce(np.sort(part) - np.log(ranks), axis=1) for part in parts]
    return np.concatenate(least) + np.log(count * harmonic)
