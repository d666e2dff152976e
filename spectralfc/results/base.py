"""What most results are: tests of pairs of regions, window by window."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from spectralfc.inference.estimate import pair_indices
from spectralfc.inference.lags import Phases
from spectralfc.inference.multiplicity import log_qvalues
from spectralfc.results.lags import CAUTION, lag_table, mean_leads
from spectralfc.results.pairs import Pairs, named_pairs, pair_number
from spectralfc.results.stored import StoredResult
from spectralfc.results.windows import covers, keys_of, select
from spectralfc.support.arrays import Complexes, Floats, Indices
from spectralfc.support.notes import announce, warning
from spectralfc.support.phrases import counted


class Result(StoredResult):
    """A result that holds a test of each pair of regions in each window.

    Figures, tables and pages read its numbers through `pairs`, `pair_log_q`, `confidence_ellipses`
    and `own_tables`, and its words through `spectralfc.presenters`. Those are for the package:
    docs/reference.md lists what is public.
    """

    regions: pd.DataFrame
    spectrum: pd.DataFrame

    @property
    def frequencies(self) -> Floats:
        """The frequency of each window, in Hz."""
        return self.windows["frequency"].to_numpy(float)

    def nearest(self, frequency: float | str) -> int:
        """Find the window closest to a frequency, with a warning if no window covers it.

        Parameters
        ----------
        frequency : float or str
            In Hz, or a band's name.

        Returns
        -------
        int
            A row of `windows`, which is also a place on the first axis of the arrays.
        """
        index = select(self.windows, frequency, covering=False)
        if not isinstance(frequency, str) and not covers(self.windows, frequency).any():
            used = f"The nearest is used, which is at {self.frequencies[index]:.3g} Hz."
            announce([warning(f"no window of this result covers {frequency} Hz. {used}")])
        return index

    def edges(
        self, frequency: float | str | None = None, *, all_pairs: bool = False
    ) -> pd.DataFrame:
        """List the significant edges of each window, the surest first.

        Parameters
        ----------
        frequency : float or str, optional
            In Hz, or a band's name: keep only the window that `nearest` finds.
        all_pairs : bool
            Add the pairs that are not significant.

        Returns
        -------
        DataFrame
            A row for each window and pair: `frequency`, `band`, the two regions and their networks,
            the estimate with its 95% interval, `pvalue`, `qvalue` and `significant`.
        """
        tables = []
        for index in range(len(self.windows)) if frequency is None else [self.nearest(frequency)]:
            rows = np.flatnonzero(self.pairs(index).significant | all_pairs)
            rows = rows[np.argsort(self._log_p(index)[rows], kind="stable")]
            tables.append(self._rows(index, rows))
        return pd.concat(tables, ignore_index=True)

    def profile(self, region_a: str, region_b: str) -> pd.DataFrame:
        """Follow one pair across the windows, significant or not.

        Parameters
        ----------
        region_a, region_b : str
            Two of the names in `regions`, in either order.

        Returns
        -------
        DataFrame
            A row a window, with the columns of `edges`.
        """
        row = np.array([pair_number(self.regions, region_a, region_b)])
        return pd.concat([self._rows(i, row) for i in range(len(self.windows))], ignore_index=True)

    def threshold(self, alpha: float | None = None, scope: str | None = None) -> Self:
        """Select edges again, with no refit.

        Parameters
        ----------
        alpha : float, optional
            The false discovery rate.
        scope : {"frequency", "sweep"}, optional
            Whether that rate holds in each window, or over all together.

        Returns
        -------
        A result of the same kind. This one is unchanged.
        """
        old = self.settings
        new = replace(old, alpha=old.alpha if alpha is None else alpha, scope=scope or old.scope)
        if new == old:
            return self
        result: Any = replace(self, settings=new)  # type: ignore[type-var]
        if new.scope == old.scope:
            result.__dict__["_log_q"] = self._log_q  # alpha does not change them
        return result

    def pairs(self, index: int) -> Pairs:
        """Return one window's estimates and q-values."""
        sides, hz = pair_indices(len(self.regions)), self.frequencies[index]
        return Pairs(*sides, *self._values(index), self._log_q[index], self.settings.alpha, hz)

    def pair_log_q(self, number: int) -> Floats:
        """Return the natural log of one pair's q-value in each window."""
        return np.array([log_q[number] for log_q in self._log_q])

    def confidence_ellipses(self, number: int) -> Complexes | None:
        """Return one pair's 95% confidence region in each window, if its value is complex."""
        return None

    def own_tables(self) -> dict[str, Callable[[], pd.DataFrame]]:
        """Return what makes each table that this kind of result exports, by name."""
        return {"edges": self.edges} | self._lag_tables()

    @property
    def has_lags(self) -> bool:
        """Whether `lag_table` can be made."""
        return False

    @cached_property
    def lag_table(self) -> pd.DataFrame:
        """The lag of each edge, under the number of its pair."""
        log_p = np.empty((len(self.windows), len(self._log_p(0))))
        for index, row in enumerate(log_p):  # a list of them would take as much memory again
            row[:] = self._log_p(index)
        return lag_table(self.regions, self.windows, log_p, self.settings.alpha, self._phases)

    def _phases(self, chosen: Indices, pairs: Indices) -> Phases:
        """Return these windows' complex values of these pairs."""
        raise NotImplementedError

    def _lag_tables(self) -> dict[str, Callable[[], pd.DataFrame]]:
        if not self.has_lags:
            return {}
        return {
            "lags": lambda: self.lag_table.assign(caution=CAUTION),
            "leads": lambda: mean_leads(self.regions, self.lag_table).assign(caution=CAUTION),
        }

    @abstractmethod
    def _log_p(self, index: int) -> Floats:
        """Return the natural log of each pair's p-value."""

    @abstractmethod
    def _values(self, index: int) -> tuple[Complexes, Floats]:
        """Return the `value` and `reference_value` of `Pairs`."""

    @abstractmethod
    def _columns(self, index: int, rows: Indices) -> dict[str, Any]:
        """Return the estimates that `edges` lists for these pairs."""

    def _summary(self) -> str:
        found = sum(int(self.pairs(i).significant.sum()) for i in range(len(self.windows)))
        sizes = f"{len(self.regions)} regions, {counted(len(self.windows), 'window')}"
        return f"{sizes}, {counted(found, 'edge')} at FDR {self.settings.alpha:g}"

    def _weights(self, index: int) -> Floats | float:
        """Return what divides each pair's p-value before selection. They have a mean of 1."""
        return 1

    @property
    def _capped(self) -> bool:
        return False

    @cached_property
    def _log_q(self) -> list[Floats]:
        indices = range(len(self.windows))
        weighted = (self._log_p(index) - np.log(self._weights(index)) for index in indices)
        if self.settings.scope == "sweep":
            log_q = list(log_qvalues(np.array([*weighted]), capped=self._capped))
        else:
            log_q = [log_qvalues(values, capped=self._capped) for values in weighted]
        for index, own in enumerate(log_q):
            # No weight selects a pair whose own p-value is too large, so test and interval agree.
            np.maximum(own, self._log_p(index), out=own)
        return log_q

    def _rows(self, index: int, rows: Indices) -> pd.DataFrame:
        qvalue = np.exp(self._log_q[index][rows])
        return pd.DataFrame(
            {
                **keys_of(self.windows, index),
                **named_pairs(self.regions, rows),
                **self._columns(index, rows),
                "pvalue": np.exp(self._log_p(index)[rows]),
                "qvalue": qvalue,
                "significant": qvalue <= self.settings.alpha,
            }
        )
