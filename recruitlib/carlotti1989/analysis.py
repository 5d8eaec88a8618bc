"""From runs to the quantities that the paper plots and tabulates. Weights are in 10⁻³ µg-at N."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from recruitlib import curves
from recruitlib.carlotti1989.model import CopepodRun, evaluate
from recruitlib.carlotti1989.parameters import STAGES, Parameters

YOUNG = STAGES[:-1]
FEWEST = 1e-3  # of the founders: a duration that describes fewer is not drawn
SATING_FOOD = 1e4  # µg-at N/l


def ingestion_q10(p: Parameters, coolest: float = 10.0) -> float:
    """Of a sated animal, over the ten degrees above that temperature."""
    return evaluate(p, "appetite", SATING_FOOD, coolest + 10.0) / evaluate(p, "appetite", SATING_FOOD, float(coolest))


def development(run: CopepodRun) -> pd.Series:
    """One column of Table 5."""
    naupliar, preadult, generation = (run.summary[key] for key in ("naupliar_days", "preadult_days", "generation_days"))
    sums = {"naupliar": naupliar, "copepodite": preadult - naupliar, "pre-adult": preadult, "generation": generation}
    return pd.concat([run.stages["duration"].drop("adult"), pd.Series(sums)])


def growth_curve(run: CopepodRun) -> pd.Series:
    """Weight against time: each stage at its peak, and the adult when laying starts."""
    adult, laying = run.founders["weight"]["adult"], run.summary["laying_day"]
    young = run.stages.drop("adult").set_index("peak_day")["peak_weight"]
    return 1e3 * pd.concat([young, pd.Series({laying: np.interp(laying, adult.index, adult)})])


def growth_trends(runs: pd.Series) -> pd.DataFrame:
    return runs.apply(lambda run: curves.exponential_trend(growth_curve(run)))


def biomass(run: CopepodRun) -> pd.DataFrame:
    return (run.founders["number"] * run.founders["weight"]).fillna(0)


def mean_weight(run: CopepodRun) -> pd.Series:
    """Of all the founders, in µg-at N."""
    return biomass(run).sum(axis=1) / run.founders["number"].sum(axis=1)


def stage_weights(run: CopepodRun) -> pd.DataFrame:
    """Table 4: each stage at its peak, and adults at the end of the run."""
    weights = run.stages["peak_weight"].copy()
    weights["adult"] = run.founders["weight"]["adult"].iloc[-1]
    return (1e3 * weights).to_frame("model")


def literature(table5: pd.DataFrame) -> pd.DataFrame:
    """The measurements of Table 5, a row each: phase, low, high, study and temperature."""
    quoted = table5.filter(like="(").stack().loc[lambda cells: cells != ""].rename_axis(["phase", "source"])
    rows = quoted.str.extract(r"(?P<low>[\d.]+)(?: to (?P<high>[\d.]+))?").astype(float).ffill(axis=1).reset_index()
    rows[["study", "temperature"]] = rows.pop("source").str.extract(r"(.*) \((\d+)")
    return rows.astype({"temperature": float})


def printed_days(table5: pd.DataFrame) -> pd.DataFrame:
    """The paper's own model results, by temperature."""
    days = table5.filter(regex=r"^\d").astype(float).T.rename_axis(columns=None)
    return days.set_axis(days.index.str.removesuffix(" °C").astype(int))


def gaps_in_dates(ours: pd.DataFrame, printed: pd.DataFrame) -> pd.Series:
    """The relative gap in the day on which each stage ends, counted from N1, for tables by temperature."""
    ends = ours[YOUNG].cumsum(axis=1) / printed[YOUNG].cumsum(axis=1)
    return (ends - 1).abs().stack().dropna()


def pooled(runs: pd.DataFrame, by: str) -> dict[float, pd.DataFrame]:
    """The first four stages, added over the runs of a sweep that share a value."""
    return {value: sum(run.series[STAGES[:4]] for run in rows["run"]) for value, rows in runs.groupby(by, sort=False)}


def progress(run: CopepodRun) -> pd.Series:
    """The two durations of Fig. 9, and the percentage of the founders that complete each."""
    entered = run.founders["entered"].iloc[-1] / run.parameters.nauplii
    shares = pd.Series({"naupliar": entered["C1"], "pre-adult": entered["adult"]})
    return pd.concat({"days": development(run)[shares.index].where(shares >= FEWEST), "percent": 100 * shares})


def second_stage(runs: pd.Series) -> pd.DataFrame:
    """For each run, the specific `growth` of N2 and the percentage `moulting` each day, from when N2 appears."""
    since, curves_of = pd.Index(np.arange(0, 4, 1 / 24), name="Time since N2 appears (d)"), {}
    for label, run in runs.items():
        cohort = run.founders
        moulting = 100 * curves.slope(cohort["entered", "N3"]) / cohort["number", "N2"]
        times = since + curves.first_above(cohort["entered", "N2"], 0.01 * run.parameters.nauplii)
        curves_of["growth", label] = np.interp(times, cohort.index, cohort["growth", "N2"])
        curves_of["moulting", label] = np.interp(times, cohort.index, moulting)
    return pd.DataFrame(curves_of, since)


def older_classes(run: CopepodRun) -> pd.DataFrame:
    """The age classes of C3, C4 and C5 when the run ends."""
    classes = run.classes.loc[run.classes.index.isin(["C3", "C4", "C5"])]
    classes = classes.assign(weight=1e3 * classes["weight"])
    classes.attrs["temperature"] = float(run.series["temperature"].iloc[-1])
    return classes


def critical_weights(snapshots: Mapping[str, pd.DataFrame], p: Parameters) -> dict[str, float]:
    """Those of C3, C4 and C5 when the first of some `older_classes` was taken."""
    temperature = next(iter(snapshots.values())).attrs.get("temperature", 20.0)
    stages = ("C3", "C4", "C5")
    return {stage: 1e3 * evaluate(p, "critical_weight", STAGES.index(stage), temperature) for stage in stages}


def score(runs: pd.Series, table5: pd.DataFrame) -> pd.Series:
    """The headline results of runs by temperature, and their rms error of ln(duration) on Table 5's stages."""
    ours = runs.apply(development)
    squares = np.log(ours[YOUNG].clip(lower=0.01) / printed_days(table5)[YOUNG]) ** 2
    results = {
        "pre-adult, 20 °C (d)": ours.at[20, "pre-adult"],
        "total Q10": ours.at[10, "pre-adult"] / ours.at[20, "pre-adult"],
        "adults, 20 °C (%)": runs[20].summary["recruits_percent"],
        "adults, 10 °C (%)": runs[10].summary["recruits_percent"],
        "error, 20 °C": squares.loc[20].mean() ** 0.5,
        "error, other temperatures": squares.drop(20).stack().mean() ** 0.5,
    }
    return pd.Series(results)


def survival(by_temperature: pd.DataFrame, by_fast: pd.DataFrame, culture: CopepodRun) -> pd.Series:
    """From sweeps over temperatures and over an early and a late fast, and from the first days of the culture."""
    mass, (early, late) = biomass(culture).sum(axis=1), by_fast["recruits_percent"].to_numpy()
    adults = {f"adults, {row.temperature:g} °C (%)": row.recruits_percent for row in by_temperature.itertuples()}
    dip = 100 * (1 - mass / mass.cummax()).max()
    return pd.Series(adults | {"dip in biomass (%)": dip, "early fast over late": early / late})


def final_number(run: CopepodRun) -> float:
    """Of all generations, without the eggs."""
    return float(run.series[STAGES].iloc[-1].sum())


def adult_over_critical(run: CopepodRun) -> float:
    """The founding adults' greatest mean weight, over their critical weight."""
    critical = evaluate(run.parameters, "critical_weight", STAGES.index("adult"), run.series["temperature"].iloc[-1])
    return run.founders["weight", "adult"].max() / critical


def local_q10(days: pd.DataFrame) -> pd.Series:
    """Of the pre-adult time between neighbouring temperatures, by the temperature halfway between them."""
    steps = np.diff(days.index)
    q10 = np.exp(-10 * np.diff(np.log(days["pre-adult"].astype(float))) / steps)
    return pd.Series(q10, days.index[:-1] + steps / 2)


def local_q10s(*durations: pd.DataFrame) -> list[str]:
    """`local_q10` in words, for each table."""
    return [", ".join(f"{value:.2f}" for value in local_q10(days)) for days in durations]
