"""The one rule for rows that share a time: replicates are averaged, sexes are added, and a mixture is refused."""

import pandas as pd

from recruitlib.messages import listing, notify, unique
from recruitlib.readers.merging import mixtures
from recruitlib.readers.naming import roles
from recruitlib.readers.naming.names import fits
from recruitlib.readers.options import listed
from recruitlib.readers.table import Table

BOTH_SEXES = ["TOTAL", "ALL", "BOTH"]
ABOUT_ONE_ANIMAL = f"{roles.ANIMALS}|{roles.SERIALS}|{roles.SEXES}|.*(length|size|weight|mass).*"


def combine(
    table: Table,
    values: pd.DataFrame,
    moments: pd.Series,
    known: list[str],
    are_animals: bool,
    stage: pd.Series | None = None,
    labelled_sex: pd.Series | str = "",
) -> pd.DataFrame:
    """One row for each time, in order. `known` columns give the values and the time.

    With `stage`, each row counts only the column of `values` that it names.
    """
    keys = moments.to_frame("time")
    if are_animals:
        keys["sex"] = labelled_sex
        for column in table.matching(roles.SEXES)[:1]:
            keys["sex"] = table.text(column).str.upper() + labelled_sex
            known = [*known, column]
    if stage is not None:
        keys["stage"] = stage
    replicates = _replicate_columns(table, keys, known)
    if stage is None and _is_unique(moments):
        return values.set_axis(pd.Index(moments)).sort_index()

    has_sexes = are_animals and keys["sex"].nunique() > 1
    if stage is not None or has_sexes:
        values = _by_sample(table, values, keys, _samples(table, replicates, moments))
        moments = values.index.get_level_values(0)
    means = values.groupby(moments).mean()
    if len(means) < len(values) or keys.duplicated().any():
        averaged = f"replicates ({listing(map(repr, replicates))})" if replicates else "replicates"
        notify(f"{table.name}: {len(keys)} values fall on {len(means)} times; {averaged} were averaged.")
    return means


def tally(table: Table, animals: pd.DataFrame, moments: pd.Series, known: list[str]) -> pd.DataFrame:
    """The same for rows that are one animal each, and so are added within a sample."""
    known = known + table.matching(ABOUT_ONE_ANIMAL)
    first_column = table.cells.columns[0]
    if table.is_unfolded and not fits(first_column, roles.STATIONS):  # each line was one animal, which it names
        known.append(first_column)
    replicates = _replicate_columns(table, moments.to_frame("time"), known)
    samples = _samples(table, replicates, moments)
    if samples:
        notify(f"{table.name}: the replicates ({listing(map(repr, replicates))}) were averaged.")
    by_sample = animals.groupby([moments, *samples]).sum()
    return by_sample.groupby(level=0).mean()


def _by_sample(table: Table, values: pd.DataFrame, keys: pd.DataFrame, samples: list[pd.Series]) -> pd.DataFrame:
    """Rows that nothing tells apart are averaged, and then the sexes are added."""
    twins = [keys["time"], *samples, keys["sex"]]
    sample_levels = list(range(1 + len(samples)))
    by_sex = values.groupby(twins).mean()
    added = by_sex.groupby(level=sample_levels).sum(min_count=1)
    totals = by_sex[by_sex.index.get_level_values(-1).isin(BOTH_SEXES)]  # where given, they stand for their parts
    added.update(totals.groupby(level=sample_levels).sum(min_count=1))
    sexes = [sex for sex in keys["sex"].unique() if sex]
    if table.matching(roles.SEXES) and len(sexes) > 1:
        notify(f"{table.name}: the sexes ({listing(sexes)}) were added within each sample.")
    if "stage" not in keys:
        return added

    # A stage without a row was not found in that sample, unless the samples cannot be told apart.
    rows_by_stage = pd.DataFrame({stage: keys["stage"] == stage for stage in values}).groupby(twins).sum()
    if rows_by_stage.max(axis=None) <= 1:
        added = added.fillna(0)
    has_only_blanks = rows_by_stage.gt(0) & values.groupby(twins).count().eq(0)
    return added.mask(has_only_blanks.groupby(level=sample_levels).any())


def _is_unique(moments: pd.Series) -> bool:
    """Times in order need no hashing."""
    times = moments.to_numpy()
    return bool((times[1:] > times[:-1]).all()) or moments.is_unique


def _samples(table: Table, replicates: list[str], moments: pd.Series) -> list[pd.Series]:
    """The replicate columns that gather rows into samples, and not those that merely number them."""
    samples = []
    for column in replicates:
        labels = pd.Series(pd.factorize(table.levels(column))[0], moments.index)
        has_label = labels >= 0
        if not pd.DataFrame({"time": moments, "label": labels})[has_label].duplicated().any():
            continue
        is_lost = ~has_label & has_label.groupby(moments).transform("any")
        if is_lost.any():
            raise table.refusal(is_lost.idxmax(), column, "leaves the row without a sample. Fill it in.")
        samples.append(labels)
    return samples


def _replicate_columns(table: Table, keys: pd.DataFrame, known: list[str]) -> list[str]:
    """After refusing any other column that makes the rows a mixture."""
    chosen = table.options.replicates
    named = []
    if chosen is not False:
        named = table.matching(roles.REPLICATES) + [table.column(name, "replicates") for name in listed(chosen or None)]
    named = [column for column in unique([*named, *table.selected]) if column not in known]
    replicates = [column for column in named if table.levels(column).nunique() > 1]
    is_shared = pd.Series(False, keys.index)
    if not _is_unique(keys["time"]):
        is_shared = keys.duplicated(keep=False)
    mixtures.refuse(mixtures.Rows(table, keys, is_shared, replicates), [*known, *named])
    return replicates
