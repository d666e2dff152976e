"""One linear model for many outcomes at once, which does not assume equal variances."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse, special

from spectralfc.group.designs.design import Design
from spectralfc.group.moderation import moderated
from spectralfc.support.arrays import Floats, Indices

_BATCH_VALUES = 1_000_000  # larger batches fall out of the cache, and take fresh memory each time
_WEIGHED_OUTCOMES = 2000
_TINY = 1e-300
# Weights may raise the leverage of a cluster by this factor, if it has this share of the test.
MOST_LEVERAGE_GAIN, INFLUENTIAL_SHARE = 1.5, 0.1


@dataclass(frozen=True)
class GLMStatistics:
    """For each outcome: the effect, its 95% interval's half-width, F and the log of p.

    `freedom` is F's second number of degrees of freedom. `standardised` is the effect over the
    spread that the model leaves between people.
    """

    effect: Floats
    imaginary: Floats
    ci_half_width: Floats
    statistic: Floats
    log_p: Floats
    freedom: Floats
    standard_error: Floats
    standardised: Floats


@dataclass(frozen=True, eq=False)
class Model:
    """A design, turned into rows of about equal variance that are independent between clusters.

    Attributes
    ----------
    transform : sparse array, rows × units
        It weights the units. In a paired design it also takes differences within each pair.
    clusters : array
        For each row, whose it is.
    basis : array, rows × columns
        Orthonormal. Its last `n_tested` columns are what the tested term adds to the others.
    to_effects : array
        From coordinates in those last columns to the term's coefficients.
    step : float
        The change in the term that a standardised effect is given for.
    jackknife : bool
        Measure each row's error from a fit without it (HC3), which errs towards a large variance.
    """

    transform: sparse.csr_array
    clusters: Indices
    basis: Floats
    to_effects: Floats
    step: float
    most_freedom: float = np.inf
    jackknife: bool = False

    @classmethod
    def of(cls, design: Design, weights: Floats | None = None) -> Self:
        """Make the model, with an optional weight for each row."""
        transform, clusters = _independent_rows(design)
        if weights is not None:
            transform = sparse.csr_array(sparse.diags_array(np.sqrt(weights)) @ transform)
        basis, triangle = np.linalg.qr(transform @ np.hstack([design.nuisance, design.tested]))
        size = design.tested.shape[1]
        return cls(
            transform, clusters, basis, np.linalg.inv(triangle[-size:, -size:]), _step(design)
        )

    @classmethod
    def weighted(cls, design: Design, values: NDArray[Any], *, null: bool = False) -> Self:
        """Weigh each cluster by the inverse of its residual variance, pooled over outcomes.

        With `null`, the residuals are those without the tested term. Sign flips need that: other
        weights favour the people who agree with the observed effect.
        """
        model = plain = cls.of(design)
        weights = np.ones(len(model.basis))
        for _ in range(4):
            weights /= np.clip(model.variance_ratios(values, null=null), 0.2, 5)
            weights = np.minimum(weights / np.median(weights), 10)
            model = cls.of(design, weights)
        # A few who happen to agree would otherwise draw the fit to them, and gain ever more weight.
        for _ in range(8):
            if (excess := model.leverage_excess(plain)).max() < 1.01:
                break
            model = cls.of(design, weights := weights / excess)
        return replace(model, jackknife=True)

    def leverage_excess(self, plain: "Model") -> Floats:
        """Return for each row the factor by which its cluster's weight is too large, or 1."""
        sizes = self.summing @ np.ones(len(self.basis))
        now, before = (self.summing @ each.leverage / sizes for each in (self, plain))
        allowed = np.clip(MOST_LEVERAGE_GAIN * before, 1e-9, 1 - 1e-9)
        odds = now / np.maximum(1 - now, 1e-9) * (1 - allowed) / allowed
        share = self.summing @ (self.tested**2).sum(axis=1) / self.n_tested
        too_heavy = (share > INFLUENTIAL_SHARE) & (allowed < 0.99)
        return self.summing.T @ np.where(too_heavy, np.maximum(odds, 1), 1)

    def by_cluster(self) -> Self:
        """Turn each cluster's rows so that their leverages allow for the whole cluster (CR2)."""
        order = np.argsort(self.clusters, kind="stable")
        sets = np.split(order, np.flatnonzero(np.diff(self.clusters[order])) + 1)
        turn = sparse.eye_array(len(order), format="lil")
        for rows in (rows for rows in sets if len(rows) > 1):
            turn[np.ix_(rows, rows)] = np.linalg.eigh(self.basis[rows] @ self.basis[rows].T)[1].T
        turn = turn.tocsr()
        return replace(self, transform=turn @ self.transform, basis=turn @ self.basis)

    @classmethod
    def by_level_variance(cls, design: Design, values: NDArray[Any]) -> Self:
        """Weigh by how the variance goes with the tested term, which a few outcomes can show."""
        model = cls.of(design)
        logs = np.log(np.clip(model.variance_ratios(values), 0.01, 100))
        columns = np.column_stack([np.ones(len(logs)), model.transform @ design.tested])
        return cls.of(design, np.exp(-columns @ np.linalg.lstsq(columns, logs)[0]))

    def variance_ratios(self, values: NDArray[Any], *, null: bool = False) -> Floats:
        """Return for each row its cluster's residual variance, as a multiple of the usual one."""
        rows = self.transform @ values[:, :: -(-values.shape[1] // _WEIGHED_OUTCOMES)].real
        basis = self.nuisance if null else self.basis
        squares = (rows - basis @ (basis.T @ rows)) ** 2
        shares = (squares / np.maximum(squares.mean(axis=0), _TINY)).mean(axis=1)
        found, free = (self.summing @ each for each in (shares, 1 - (basis**2).sum(axis=1)))
        found /= max(found.sum() / free.sum(), _TINY)
        return self.summing.T @ np.where(free > 1e-6, found / np.maximum(free, 1e-6), 1)

    @property
    def n_tested(self) -> int:
        return len(self.to_effects)

    @property
    def tested(self) -> Floats:
        return self.basis[:, -self.n_tested :]

    @property
    def nuisance(self) -> Floats:
        return self.basis[:, : -self.n_tested]

    @cached_property
    def leverage(self) -> Floats:
        return (self.basis**2).sum(axis=1)

    @cached_property
    def summing(self) -> sparse.csr_array:
        """Clusters × rows: it adds up each cluster's rows."""
        own = np.unique(self.clusters, return_inverse=True)[1]
        return sparse.csr_array((np.ones(len(own)), (own, np.arange(len(own)))))

    @cached_property
    def freedom(self) -> float:
        """The degrees of freedom of the sandwich variance (Bell and McCaffrey, 2002).

        For several contrasts, they are those of the Wishart matrix with the same total variance.
        """
        size, loads = self.n_tested, self._loads
        own = self.per_cluster(loads[:, :, None] * loads[:, None])
        fitted = self.per_cluster(loads[:, :, None] * self.basis[:, None])
        flat = fitted.reshape(len(fitted), -1)
        moments = (flat.T @ flat).reshape(size, -1, size, fitted.shape[2])
        shared = fitted @ fitted.transpose(0, 2, 1)
        spread = (moments**2).sum() + np.einsum("sktl,tksl->", moments, moments)
        for sign, blocks in ((1, own - shared), (-1, shared)):
            spread += sign * ((blocks**2).sum() + (np.einsum("gss->g", blocks) ** 2).sum())
        if spread < 1e-12:  # the fit takes up every cluster whole
            return 0
        return min(float(size * (size + 1) / spread), self.most_freedom)

    def is_robust(self, n_parts: int) -> bool:
        """Say whether each level of the term has enough people to give its own variance."""
        alone = (self.leverage > 1 - 1e-6) & (np.abs(self.tested).max(axis=1) > 1e-6)
        return not alone.any() and self.freedom - self.n_tested * n_parts + 1 >= 0.999

    def per_cluster(self, values: Floats) -> Floats:
        """Add up the rows of each cluster."""
        if self.summing.shape[0] == len(values):
            return values
        sums = self.summing @ values.reshape(len(values), -1)
        return sums.reshape(len(sums), *values.shape[1:])

    def residuals(
        self, values: NDArray[Any], n_parts: int, n_flips: int = 1000
    ) -> Iterator[tuple[int, Floats]]:
        """Yield what the other terms leave, rows × parts × outcomes, a batch of outcomes at a time.

        Each comes with the number of its first outcome.
        """
        batch = max(
            _BATCH_VALUES // (max(len(values), n_flips) * (self.n_tested * n_parts) ** 2), 8
        )
        for start in range(0, values.shape[1], batch):
            some = values[:, start : start + batch]
            rows = self.transform @ np.hstack([some.real, some.imag][:n_parts], dtype=float)
            rows -= self.nuisance @ (self.nuisance.T @ rows)
            yield start, rows.reshape(len(rows), n_parts, -1)

    def test(
        self, values: NDArray[Any], n_parts: int, strength: Floats | None = None
    ) -> GLMStatistics:
        """Test each column of `values`: its real part, or with two parts both jointly.

        With each outcome's `strength`, variances are shared between outcomes of like strength.
        """
        robust = self.is_robust(n_parts)
        freedom = self.freedom if robust else len(self.basis) - self.basis.shape[1]
        batches: Iterable[tuple[Floats, ...]] = (
            self._moments(rows, robust, self.jackknife and strength is None)
            for _, rows in self.residuals(values, n_parts)
        )
        if strength is not None:
            scores, variance, spread = map(np.concatenate, zip(*batches, strict=True))
            variance, freedom = moderated(variance, freedom, strength)
            batches = [(scores, variance, spread)]
        joint = n_parts * (self.n_tested if robust else 1)
        tested = [self._wald(moments, freedom, joint) for moments in batches]
        return GLMStatistics(*map(np.concatenate, zip(*tested, strict=True)))

    @cached_property
    def _shrinkage(self) -> Floats:
        """The share of its spread that each row's residual keeps after the fit."""
        return np.sqrt(np.maximum(1 - self.leverage, 1e-9))

    @cached_property
    def _loads(self) -> Floats:
        """A row's pull on the term, raised by as much as the fit shrinks its residual (HC2)."""
        return self.tested / self._shrinkage[:, None]

    def _moments(self, rows: Floats, robust: bool, jackknife: bool) -> tuple[Floats, ...]:
        """Return each outcome's scores, their covariance, and the spread of its real residuals."""
        n_outcomes, spare = rows.shape[2], len(rows) - self.basis.shape[1]
        scores = np.tensordot(self.tested.T, rows, 1)
        errors = rows - np.tensordot(self.tested, scores, 1)
        unweighted = 1 / self.transform.power(2).sum(axis=1)
        spread = np.sqrt(np.einsum("n,no,no->o", unweighted, errors[:, 0], errors[:, 0]) / spare)
        if robust:
            loads = self._loads / self._shrinkage[:, None] if jackknife else self._loads
            pulls = self.per_cluster(loads[:, :, None, None] * errors[:, None])
            pulls = pulls.reshape(len(pulls), -1, n_outcomes)
            variance = np.einsum("gso,gto->ost", pulls, pulls)
        else:
            shared = np.einsum("npo,nqo->opq", errors, errors) / spare
            variance = np.kron(np.eye(self.n_tested), shared)
        return scores.transpose(2, 0, 1), variance, spread

    def _wald(self, moments: tuple[Floats, ...], freedom: float, joint: int) -> tuple[Floats, ...]:
        """Return the fields of `GLMStatistics`."""
        scores, variance, spread = moments  # the scores are outcomes × contrasts × parts
        n_outcomes, size, n_parts = scores.shape
        flat = scores.reshape(n_outcomes, -1, 1)
        # The floor keeps an outcome that never varies, such as an imaginary part of 0, solvable.
        floor = (1e-12 * np.einsum("oss->o", variance) + 1e-30)[:, None, None]
        solved = np.linalg.solve(variance + floor * np.eye(size * n_parts), flat)
        below = freedom - joint + 1
        statistic = np.abs((flat * solved).sum(axis=(1, 2))) * below / (freedom * size * n_parts)
        log_p = np.log(np.maximum(special.fdtrc(size * n_parts, below, statistic), _TINY))
        effects = self.to_effects @ scores
        largest = np.abs(effects[:, :, 0]).argmax(axis=1)
        along, effect = self.to_effects[largest], effects[np.arange(n_outcomes), largest]
        error = np.einsum("os,ost,ot->o", along, variance[:, ::n_parts, ::n_parts], along)
        error = np.sqrt(np.maximum(error, 0))
        half_width = special.stdtrit(freedom, 1 - 0.025 / size) * error
        imaginary = effect[:, 1] if n_parts == 2 else np.zeros(n_outcomes)
        freedoms = np.full(n_outcomes, below, float)
        standardised = self.step * effect[:, 0] / np.maximum(spread, 1e-30)
        return effect[:, 0], imaginary, half_width, statistic, log_p, freedoms, error, standardised


def _step(design: Design) -> float:
    """A quantity counts by its standard deviation. Paired effects count against differences."""
    is_quantity = any(not levels for levels in design.levels.values())
    step = design.tested.std(axis=0, ddof=1).mean() if is_quantity else 1
    return float(step if design.blocks is None else step / np.sqrt(2))


def _independent_rows(design: Design) -> tuple[sparse.csr_array, Indices]:
    """Replace each block of a paired design by orthonormal differences within it."""
    if design.blocks is None:
        clusters = design.units if design.clusters is None else design.clusters
        return sparse.eye_array(len(design.tested), format="csr"), clusters
    blocks, first, sizes = np.unique(design.blocks, return_index=True, return_counts=True)
    clusters = blocks if design.clusters is None else design.clusters[first]
    differences = sparse.block_diag([linalg.helmert(size) for size in sizes], format="csr")
    places = np.argsort(np.argsort(design.blocks, kind="stable"))
    return sparse.csr_array(differences[:, places]), np.repeat(clusters, sizes - 1)
