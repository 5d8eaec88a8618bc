"""The one rule for rows that share a time: replicates are averaged, sexes are added, and a mixture is refused."""

import pandas as pd

from recruitlib.messages import listing, notify
from recruitlib.readers import mixtures, roles
from recruitlib.readers.options import listed
from recruitlib.readers.table import Table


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
    rows, sexes = moments.to_frame("time"), table.matching(roles.SEXES)[:1] * are_animals
    if are_animals:
        rows["sex"] = (table.text(sexes[0]).str.upper() if sexes else "") + labelled_sex
    if stage is not None:
        rows["stage"] = stage
    replicates = replicate_columns(table, rows, [*known, *sexes])
    if stage is None and _is_unique(moments):
        return values.set_axis(pd.Index(moments)).sort_index()
    if stage is not None or (are_animals and rows["sex"].nunique() > 1):
        values = _by_sample(table, values, rows, _samples(table, replicates, moments))
        moments = values.index.get_level_values(0)
    means = values.groupby(moments).mean()
    if len(means) < len(values) or rows.duplicated().any():
        by = f" ({listing(map(repr, replicates))})" * bool(replicates)
        notify(f"{table.name}: {len(rows)} values fall on {len(means)} times; replicates{by} were averaged.")
    return means


def tally(table: Table, animals: pd.DataFrame, moments: pd.Series, known: list[str]) -> pd.DataFrame:
    """The same for rows that are one animal each, and so are added within a sample."""
    known = known + table.matching(f"{roles.ANIMALS}|{roles.SERIALS}|{roles.SEXES}|.*(length|size|weight|mass).*")
    if table.is_unfolded:  # each line was one animal, which the first column names
        known += [name for name in table.cells.columns[:1] if name not in table.matching(roles.STATIONS)]
    replicates = replicate_columns(table, moments.to_frame("time"), known)
    if samples := _samples(table, replicates, moments):
        notify(f"{table.name}: the replicates ({listing(map(repr, replicates))}) were averaged.")
    return animals.groupby([moments, *samples]).sum().groupby(level=0).mean()


def _by_sample(table: Table, values: pd.DataFrame, rows: pd.DataFrame, samples: list[pd.Series]) -> pd.DataFrame:
    """Rows that nothing tells apart are averaged, and then the sexes are added."""
    twins, sample = [rows["time"], *samples, rows["sex"]], list(range(1 + len(samples)))
    means = values.groupby(twins).mean()
    is_total = means.index.get_level_values(-1).isin(["TOTAL", "ALL", "BOTH"])  # where given, it stands for its parts
    added = means.groupby(level=sample).sum(min_count=1)
    added.update(means[is_total].groupby(level=sample).sum(min_count=1))
    if table.matching(roles.SEXES) and (sexes := rows["sex"][rows["sex"] != ""]).nunique() > 1:
        notify(f"{table.name}: the sexes ({listing(sexes.unique())}) were added within each sample.")
    if "stage" not in rows:
        return added
    # A stage without a row was not found in that sample, unless the samples cannot be told apart.
    sizes = pd.DataFrame({label: rows["stage"] == label for label in values}).groupby(twins).sum()
    is_unknown = (sizes.gt(0) & values.groupby(twins).count().eq(0)).groupby(level=sample).any()
    return (added if sizes.max(axis=None) > 1 else added.fillna(0)).mask(is_unknown)


def _is_unique(moments: pd.Series) -> bool:
    """Times in order need no hashing."""
    return bool((moments.to_numpy()[1:] > moments.to_numpy()[:-1]).all()) or moments.is_unique


def _samples(table: Table, replicates: list[str], moments: pd.Series) -> list[pd.Series]:
    """The replicate columns that gather rows into samples, and not those that merely number them."""
    samples = []
    for column in replicates:
        labels = pd.Series(pd.factorize(table.levels(column))[0], moments.index)
        if pd.DataFrame({"time": moments, "label": labels})[labels >= 0].duplicated().any():
            if (lost := labels.lt(0) & labels.groupby(moments).transform("max").ge(0)).any():
                raise table.refusal(lost.idxmax(), column, "leaves the row without a sample. Fill it in.")
            samples.append(labels)
    return samples


def replicate_columns(table: Table, rows: pd.DataFrame, known: list[str]) -> list[str]:
    """After refusing any other column that makes the rows a mixture."""
    chosen = table.options.replicates
    named = [] if chosen is False else table.matching(roles.REPLICATES)
    named += [table.column(name, "replicates") for name in listed(chosen or None)]
    named = [one for one in dict.fromkeys([*named, *table.selected]) if one not in known]
    replicates = [column for column in named if table.levels(column).nunique() > 1]
    is_shared = pd.Series(False, rows.index) if _is_unique(rows["time"]) else rows.duplicated(keep=False)
    mixtures.refuse(table, rows, is_shared, replicates, [*known, *named])
    return replicates
