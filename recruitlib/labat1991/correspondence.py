"""Correspondence analysis of a table of counts, with supplementary rows."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from recruitlib.messages import InputError

PLANE = ["axis 1", "axis 2"]


@dataclass(frozen=True)
class Correspondence:
    """Principal coordinates on the first two axes, and the inertia of every axis."""

    rows: pd.DataFrame
    columns: pd.DataFrame
    inertia: np.ndarray
    centroid: pd.Series

    @property
    def percent(self) -> np.ndarray:
        """The share of the inertia on axes 1 and 2."""
        return 100 * self.inertia[:2] / self.inertia.sum()

    def project(self, counts: pd.DataFrame) -> pd.DataFrame:
        """Place further rows in the plane, using only the columns analysed.

        `correlation` is the squared cosine: the share of a row's distance from the centre that the plane shows.
        """
        shared = counts.reindex(columns=self.centroid.index, fill_value=0)
        shared = shared[shared.sum(axis=1) > 0]
        profiles = shared.div(shared.sum(axis=1), axis=0)
        placed = profiles @ self.columns / np.sqrt(self.inertia[:2])
        distance = ((profiles - self.centroid) ** 2 / self.centroid).sum(axis=1)
        return placed.assign(correlation=(placed**2).sum(axis=1) / distance)


def correspondence(counts: pd.DataFrame) -> Correspondence:
    """Analyse the rows and columns that hold any count. With too few of them for a plane, everything is NaN."""
    values = counts.to_numpy(float)
    if not (np.isfinite(values) & (values >= 0)).all():
        raise InputError("A correspondence analysis needs counts of zero or more. Fill or drop the other cells.")
    table = counts.loc[values.any(axis=1), values.any(axis=0)]
    shares = table.to_numpy(float) / (values.sum() or 1)
    row_mass, column_mass = shares.sum(axis=1), shares.sum(axis=0)
    rows, columns, inertia = np.nan, np.nan, np.full(2, np.nan)
    if min(table.shape) >= 3:
        expected = np.outer(row_mass, column_mass)
        left, singular, right = np.linalg.svd((shares - expected) / np.sqrt(expected), full_matrices=False)
        if singular[1] > 1e-12:
            # The sign of an axis is arbitrary, so fix it: the first column lies on the negative side.
            scale = singular[:2] * np.where(right[:2, 0] > 0, -1, 1)
            rows = left[:, :2] * scale / np.sqrt(row_mass)[:, None]
            columns = right[:2].T * scale / np.sqrt(column_mass)[:, None]
            inertia = singular**2
    coordinates = pd.DataFrame(rows, table.index, PLANE), pd.DataFrame(columns, table.columns, PLANE)
    return Correspondence(*coordinates, inertia, pd.Series(column_mass, table.columns))
