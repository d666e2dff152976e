"""Compiled block coordinate descent for CGLASSO, on a matrix with a unit diagonal.

W is the fitted spectral matrix, the inverse of the precision. Each row of W in turn is set to βW,
where β solves a complex lasso. Complex arrays are split and padded, as `vectors` describes.
Each kernel is compiled for single precision, and for double only if a matrix needs it.
"""

from typing import NamedTuple

import numpy as np

from spectralfc.solver.vectors import padded_zeros, subtract_row, subtract_rows
from spectralfc.support.arrays import Complexes, Floats, Indices
from spectralfc.support.compiled import bare_kernel, inlined, reused

# Coherent regions all violate their bound at first, and most stop once a few have entered.
ENTRY_SHARE = 0.6
ENTRY_SLOPE = 5  # the share falls with the violation, so that slight ones enter together
# One global signal makes plain cyclic steps overshoot each other.
DAMPING = 0.8
SETTLED = 0.05  # below this change a sweep, rows may overshoot
MAX_PASSES = 300
MAX_SWEEPS = 300
MAX_STALLS = 8


class Workspace(NamedTuple):
    """Scratch arrays for one row's lasso. All but `residual` and `excess` follow `active`."""

    active: Indices
    places: Indices  # 0, 1, 2, …
    residual: Floats
    excess: Floats
    excess_bits: Indices  # the same memory, as integers
    gram: Floats
    gradient: Floats
    beta: Floats
    bound: Floats
    effort: Floats  # one number: how many more multiplications may be spent


def workspace(size: int, kind: type, effort: Floats) -> Workspace:
    """Return scratch arrays for `size` regions."""
    residual, gradient, beta, (excess, bound) = padded_zeros(kind, 4, 2, size)
    gram = padded_zeros(kind, size, 2, size)
    bits, active = excess.view(f"i{excess.itemsize}"), np.zeros(size, np.intp)
    scratch = residual, excess, bits, gram, gradient, beta, bound
    return Workspace(active, np.arange(size), *scratch, effort)


@reused
def _largest_excess(work: Workspace, size: int) -> float:
    """Positive floats sort as their bits do, and only a maximum of integers is vectorised."""
    bits = work.excess_bits
    largest = bits.dtype.type(0)
    for i in range(np.uintp(size)):
        largest = max(largest, bits[i])
    kept, bits[0] = bits[0], largest
    value, bits[0] = work.excess[0], kept
    return value


@inlined
def _admit(work: Workspace, penalty: Floats, row: int, count: int, tolerance: float) -> int:
    """Add the worst violators of |residual| <= penalty to the active set, and return its size."""
    active, residual, excess = work.active, work.residual, work.excess
    size, width = len(active), len(excess)
    for i in range(width):
        real, imag = residual[0, i], residual[1, i]
        excess[i] = np.sqrt(real * real + imag * imag) - penalty[row, i]
    excess[row] = 0.0
    for k in range(count):
        excess[active[k]] = 0.0
    worst = _largest_excess(work, width)
    if worst > tolerance:
        least = excess.dtype.type(min(ENTRY_SHARE, ENTRY_SLOPE * worst) * worst)
        for i in range(size):
            active[count] = i
            count += excess[i] >= least
    return count


@reused
def _step(work: Workspace, k: int, damping: float) -> tuple[float, float]:
    """Return one coordinate's damped move towards its own optimum."""
    gradient, beta, bound = work.gradient, work.beta, work.bound[k]
    real, imag = gradient[0, k] + beta[0, k], gradient[1, k] + beta[1, k]
    square = real * real + imag * imag
    if square > bound * bound:
        shrink = damping * bound / np.sqrt(square)
        return damping * gradient[0, k] - shrink * real, damping * gradient[1, k] - shrink * imag
    return -beta[0, k], -beta[1, k]


@reused
def _move(work: Workspace, k: int, real: float, imag: float, count: int) -> float:
    """Move one coordinate, and return the square of the distance."""
    work.beta[0, k] += real
    work.beta[1, k] += imag
    subtract_row(work.gradient, work.gram, k, real, imag, count)
    return real * real + imag * imag


@inlined
def _descend(work: Workspace, count: int, tolerance: float) -> None:
    """Solve the lasso on the active set by coordinate descent.

    Two steps are worked out side by side, so that neither waits. Two at once still descend.
    """
    damping, half = work.gram.dtype.type(DAMPING), np.uintp((count + 1) // 2)
    for _ in range(MAX_PASSES):
        largest = work.gram.dtype.type(0)
        for k in range(half):
            real, imag = _step(work, k, damping)
            if k + half < np.uintp(count):
                across, up = _step(work, k + half, damping)
                largest = max(largest, _move(work, k + half, across, up, count))
            largest = max(largest, _move(work, k, real, imag, count))
        work.effort[0] -= count * (count + 16)
        if largest <= tolerance * tolerance or work.effort[0] < 0:
            break


@inlined
def _regress(
    work: Workspace,
    target: Floats,
    penalty: Floats,
    fitted: Floats,
    betas: Floats,
    row: int,
    tolerance: float,
) -> int:
    """Solve one row's lasso, and leave S − βW in `work.residual`. Return the active size."""
    active, residual, gram, beta = work.active, work.residual, work.gram, work.beta
    size, count, gathered = len(active), 0, 0
    for i in range(len(work.excess)):
        work.excess[i] = abs(betas[row, 0, i]) + abs(betas[row, 1, i])
    for i in range(size):
        active[count] = i
        count += work.excess_bits[i] != 0
    while True:
        for k in range(np.uintp(count)):
            j = np.uintp(active[k])  # unsigned, to spare a check for negative indices
            for other in range(np.uintp(gathered if k < gathered else 0), np.uintp(count)):
                gram[k, 0, other] = fitted[j, 0, np.uintp(active[other])]
                gram[k, 1, other] = fitted[j, 1, np.uintp(active[other])]
            work.gradient[0, k], work.gradient[1, k] = target[row, 0, j], target[row, 1, j]
            beta[0, k], beta[1, k] = betas[row, 0, j], betas[row, 1, j]
            work.bound[k] = penalty[row, j]
        subtract_rows(work.gradient, work.gradient, gram, work.places, beta, count, count)
        gathered = count
        _descend(work, count, tolerance)
        for k in range(np.uintp(count)):
            j = np.uintp(active[k])
            betas[row, 0, j], betas[row, 1, j] = beta[0, k], beta[1, k]
        subtract_rows(residual, target[row], fitted, active, beta, count, size)
        count = _admit(work, penalty, row, count, tolerance)
        if count == gathered:
            return count


@inlined
def _sweep(
    target: Floats,
    penalty: Floats,
    fitted: Floats,
    betas: Floats,
    work: Workspace,
    tolerance: float,
    overshoot: float,
) -> tuple[float, int]:
    """Update each row of `fitted` and `betas` once.

    Return the largest change, and how many rows were left alone to keep `fitted` positive definite.
    """
    size, residual = len(target), work.residual
    largest, skipped = target.dtype.type(0), 0
    for row in range(size):
        explained = 0.0
        for k in range(_regress(work, target, penalty, fitted, betas, row, tolerance)):
            i = work.active[k]
            explained += betas[row, 0, i] * (target[row, 0, i] - residual[0, i])
            explained += betas[row, 1, i] * (target[row, 1, i] - residual[1, i])
        if not explained < 1.0:
            skipped += 1
            continue
        residual[0, row] = residual[1, row] = 0.0
        moves = work.excess
        for i in range(len(moves)):
            real, imag = target[row, 0, i] - residual[0, i], target[row, 1, i] - residual[1, i]
            across, up = real - fitted[row, 0, i], imag - fitted[row, 1, i]
            moves[i] = across * across + up * up
            fitted[row, 0, i], fitted[row, 1, i] = real + overshoot * across, imag + overshoot * up
        largest = max(largest, _largest_excess(work, len(moves)))
        for i in range(size):
            fitted[i, 0, row], fitted[i, 1, row] = fitted[row, 0, i], -fitted[row, 1, i]
    return np.sqrt(largest), skipped


@bare_kernel
def settle(
    target: Floats,
    penalty: Floats,
    fitted: Floats,
    betas: Floats,
    work: Workspace,
    change: float,
    goal: float,
    inner_share: float,
    overshoot: float,
) -> float:
    """Sweep until nothing moves by more than `goal`. Return the last change.

    Each row is solved `inner_share` times as finely as the last sweep's change, and goes past its
    optimum by the share `overshoot` of its move. NaN means failure.
    """
    stalls, last = 0, np.nan
    kind = target.dtype.type
    for _ in range(MAX_SWEEPS):
        inner = inner_share * max(change, goal)
        beyond = kind(overshoot if change < SETTLED else 0)
        moved, skipped = _sweep(target, penalty, fitted, betas, work, kind(inner), beyond)
        change = min(moved, change * 0.8) if not skipped else change / 4
        stalls += skipped > 0
        if stalls > MAX_STALLS or work.effort[0] < 0:
            break
        if not skipped and max(moved, inner) <= goal:
            last = max(moved, inner)
            break
    return last


@bare_kernel
def assemble(fitted: Floats, betas: Floats, precision: Complexes) -> None:
    """Fill a zeroed matrix with the Hermitian precision that the rows' regressions imply."""
    size = len(fitted)
    for a in range(size):
        explained = 0.0
        for b in range(size):
            explained += betas[a, 0, b] * fitted[a, 0, b] + betas[a, 1, b] * fitted[a, 1, b]
        precision[a, a] = 1 / (1 - explained)
        for b in range(a):
            # An entry that only one of its rows keeps is within the tolerance of zero.
            if betas[a, 0, b] == 0 and betas[a, 1, b] == 0:
                continue
            ours = complex(betas[a, 0, b], betas[a, 1, b]) * precision[a, a].real
            theirs = complex(betas[b, 0, a], -betas[b, 1, a]) * precision[b, b].real
            if theirs != 0:
                precision[a, b] = -0.5 * (ours + theirs)
                precision[b, a] = precision[a, b].conjugate()


@bare_kernel
def misfit_columns(precision: Complexes, fitted: Floats, row: Floats, columns: Floats) -> None:
    """Fill each row of `columns` with a column of ΘW − I. `row` is scratch in double precision."""
    size = len(precision)
    for a in range(size):
        for i in range(size):
            row[0, i] = row[1, i] = 0.0
        row[0, a] = -1.0
        for b in range(size):
            real, imag = precision[a, b].real, precision[a, b].imag
            if real != 0 or imag != 0:
                for i in range(size):
                    row[0, i] += real * fitted[b, 0, i] - imag * fitted[b, 1, i]
                    row[1, i] += real * fitted[b, 1, i] + imag * fitted[b, 0, i]
        for i in range(size):
            columns[i, 0, a], columns[i, 1, a] = row[0, i], row[1, i]


@inlined
def _product(left: Floats, a: int, right: Floats, b: int) -> complex:
    """Return the sum of one split row's entries times another's."""
    real = imag = left.dtype.type(0)
    for i in range(left.shape[2]):
        real += left[a, 0, i] * right[b, 0, i] - left[a, 1, i] * right[b, 1, i]
        imag += left[a, 0, i] * right[b, 1, i] + left[a, 1, i] * right[b, 0, i]
    return complex(real, imag)


@bare_kernel
def violation(
    precision: Complexes,
    fitted: Floats,
    misfit: Floats,
    lengths: Floats,
    target: Complexes,
    penalty: Floats,
) -> float:
    """Return the largest violation of the KKT conditions.

    Near the optimum, the Newton step W − W(ΘW − I) inverts Θ to second order. `lengths` holds the
    norms of the rows of `fitted` and of `misfit`. Their product bounds an entry's step, which
    clears most pairs without an edge.
    """
    worst = 0.0
    for a in range(len(precision)):
        for b in range(a + 1):
            entry, allowed = precision[a, b], 0.0
            error = complex(fitted[a, 0, b], fitted[a, 1, b]) - target[a, b]
            if a != b and entry == 0:
                allowed = penalty[a, b]
                slack = allowed - lengths[0, a] * lengths[1, b]
                if slack > 0 and error.real**2 + error.imag**2 <= slack * slack:
                    continue
            elif a != b:
                error -= entry * (penalty[a, b] / np.sqrt(entry.real**2 + entry.imag**2))
            error -= _product(fitted, a, misfit, b)
            excess = np.sqrt(error.real**2 + error.imag**2) - allowed
            if np.isnan(excess):
                return np.inf
            worst = max(worst, excess)
    return worst
