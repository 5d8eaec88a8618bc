"""The paper's regressions and its Eq. 23, on the reader's data."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from recruitlib.fitting import Fit, Free, fit, misfit
from recruitlib.fitting.misfit import Suspect
from recruitlib.messages import InputError, argument, collected, listing, notify
from recruitlib.parameters import changes
from recruitlib.readers.counts import read_measurements, stages_in
from recruitlib.readers.counts.labels import Label, one_sex_of_a_stage
from recruitlib.run import Runaway
from recruitlib.sources import File, name_of
from recruitlib.vandenbosch1994 import model
from recruitlib.vandenbosch1994.parameters import Parameters

MEASURES = ("duration", "length", "carbon")
_UNITS = {"duration": "d", "length": "mm", "carbon": "µg C", "food": "µg C/l", "ingestion": "µg C/d"}
_SD = r"(sd|se|std|stdev|error)"
_COLUMNS = {name: rf"(?!.*\b{_SD}\b)(.* )?{name}( .*)?" for name in (*MEASURES, "food", "ingestion")}
_ERRORS = {f"{name}_sd": rf"{name} {_SD}( .*)?|{_SD} {name}( .*)?" for name in MEASURES}


def read(path: File, **options: Any) -> pd.DataFrame:
    """Whichever of stage, food, duration, length, carbon, ingestion and their errors (`length_sd`) the file has."""
    table = read_measurements(path, {"stage": "stages?|instar", **_COLUMNS, **_ERRORS}, targets=_UNITS, **options)
    for name, values in table.select_dtypes("number").items():
        if (values <= 0).any():
            line = values.le(0).idxmax()
            raise InputError(f"{name_of(path)}, line {line}: {name} = {values[line]:g}. Give a value above 0, or none.")
    return table


def complete_rows(feeding: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows that give a length and its carbon, and those that give an ingestion rate."""
    sizes = feeding.reindex(columns=["length", "carbon"]).dropna()
    rates = feeding.reindex(columns=["food", "carbon", "ingestion"]).dropna()
    if sizes.empty and rates.empty:
        raise InputError(
            "The regressions need the columns length and carbon, or food, carbon and ingestion. "
            f"Name yours with {argument('columns', {'carbon': ...})}."
        )
    return sizes, rates


def regressions(feeding: pd.DataFrame, parameters: Parameters | None = None) -> dict[str, Fit]:
    """ν and σ from length and carbon; θ from parallel lines, one per food level; then Im and α.

    Where `parameters` have a length or an ingestion of the reader's own, that is fitted in place of the paper's form.
    """
    fits, (sizes, rates) = {}, complete_rows(feeding)
    parameters = parameters or Parameters()
    if len(sizes) and "length" in parameters.equations:
        fits["length and carbon"] = _fit_equation(parameters, "length", ["nu", "sigma"], sizes, ["carbon"])
    elif len(sizes):
        log_length, log_carbon = np.log(sizes).to_numpy().T
        fits["length and carbon"] = fit(
            lambda p: np.log(p["nu"]) + p["sigma"] * log_length - log_carbon,
            {"nu": 2, "sigma": 2.3},
            {"nu": (1e-6, 1e4)},
        )
    if len(rates) and "ingestion" in parameters.equations:
        names = ["max_ingestion", "alpha", "theta"]
        fits["ingestion, carbon and food"] = _fit_equation(parameters, "ingestion", names, rates, ["food", "carbon"])
    elif len(rates) and len(rates) - rates["food"].nunique() < 2:  # each bottle has its own food, so there are no lines
        fits["ingestion, carbon and food"] = _food_response(rates, None)
    elif len(rates):
        fits["ingestion and carbon"] = slope = _parallel_lines(rates)
        theta, error, margin = (values["theta"] for values in (slope.estimates, slope.errors, slope.margins))
        response = _food_response(rates, theta)
        with collected():
            nearby = _food_response(rates, theta + 0.01).estimates
        # The slope within food levels errs independently of the levels' heights, so the two errors add as squares.
        leverage = {name: (nearby[name] - value) / 0.01 for name, value in response.estimates.items()}
        fits["ingestion and food"] = replace(
            response,
            errors={name: math.hypot(own, leverage[name] * error) for name, own in response.errors.items()},
            margins={name: math.hypot(own, leverage[name] * margin) for name, own in response.margins.items()},
        )
    return fits


def as_one(fits: Mapping[str, Fit]) -> tuple[Fit, pd.DataFrame]:
    """The regressions together, and their table."""
    estimates = {name: value for one in fits.values() for name, value in one.estimates.items()}
    problems = [problem for one in fits.values() for problem in one.problems]
    whole = Fit(estimates, {}, np.empty(0), problems, parameters=estimates | {"species_in_figures": True})
    return whole, pd.concat({name: one.table() for name, one in fits.items()}, names=["relation"])


def beside_feeding(regressed: Fit, feeding: pd.DataFrame, parameters: Parameters) -> tuple[Fit, pd.DataFrame]:
    """The regressions, judged, and each observation beside its fitted value."""
    fitted = parameters._with_checked(regressed.estimates)
    sizes, rates = complete_rows(feeding)
    parts = {}
    if len(sizes):
        lengths = np.asarray(model.evaluate(fitted, "length", sizes["carbon"]))
        parts["length"] = sizes[["carbon"]].assign(observed=sizes["length"], fitted=lengths)
    if len(rates):
        ingested = np.asarray(model.evaluate(fitted, "ingestion", rates["food"], rates["carbon"]))
        parts["ingestion"] = rates[["carbon", "food"]].assign(observed=rates["ingestion"], fitted=ingested)

    qualities = []
    patterns = []
    for name, rows in parts.items():
        misses = np.log(rows["fitted"] / rows["observed"])
        qualities.append(f"The fitted {name} is typically {misfit.percent_off(misses):.0f} % off.")
        remedy = f"All its parameters are fitted, so try another equation for {name}."
        suspects = [Suspect(key, np.log(rows[key]), otherwise=remedy) for key in ("carbon", "food") if key in rows]
        patterns += misfit.patterns(misses, suspects, 0.15, (), f"values of {name}")
    compared = pd.concat(parts, names=["measure"]).droplevel(1).reset_index()
    return misfit.judged(regressed, " ".join(qualities), patterns), compared


def with_species(fitted: Fit, start: Parameters) -> Fit:
    """A fit to stages whose parameter file describes the whole animal."""
    known = {name: value for name, value in changes(start).items() if name not in ("food", "equations")}
    return replace(fitted, parameters=known | fitted.parameters | {"species_in_figures": True})


def _fit_equation(p: Parameters, equation: str, names: list[str], rows: pd.DataFrame, arguments: list[str]) -> Fit:
    """To the column of its own name, on a log scale. Coefficients that it alone has are fitted too."""
    shared = {name for other in p.equations if other != equation for name in p.equations[other].coefficients}
    own = [
        name for name in p.equations[equation].coefficients if name not in shared and type(getattr(p, name)) is float
    ]
    free = Free(p, [*names, *own])

    def residuals(estimates: dict[str, float]) -> pd.Series:
        values = model.evaluate(p._with_checked(estimates), equation, *(rows[name] for name in arguments))
        return np.log(np.maximum(values, 1e-300) / rows[equation])

    return fit(residuals, free.start, free.bounds)


def _parallel_lines(rates: pd.DataFrame) -> Fit:
    logs = np.log(rates[["carbon", "ingestion"]])
    within = logs - logs.groupby(rates["food"]).transform("mean")
    slope = fit(lambda p: p["theta"] * within["carbon"] - within["ingestion"], {"theta": 0.85})
    # Each line's intercept has used up a degree of freedom.
    wider = math.sqrt((len(rates) - 1) / max(len(rates) - 1 - rates["food"].nunique(), 1e-9))
    return replace(
        slope, errors={"theta": wider * slope.errors["theta"]}, margins={"theta": wider * slope.margins["theta"]}
    )


def _food_response(rates: pd.DataFrame, theta: float | None) -> Fit:
    """On a log scale, since rates err by a share of their value. Without `theta`, that is fitted too."""
    food, carbon, ingestion = (rates[name] for name in ("food", "carbon", "ingestion"))

    def residuals(p: dict[str, float]) -> pd.Series:
        saturation = p["alpha"] * food / (1 + p["alpha"] * food)
        return np.log(p["max_ingestion"] * saturation * carbon ** p.get("theta", theta) / ingestion)

    start = {"max_ingestion": (ingestion / carbon**0.85).max(), "alpha": 1 / food.median()}
    start |= {"theta": 0.85} if theta is None else {}
    return fit(residuals, start, {"max_ingestion": (1e-9, 1e3), "alpha": (1e-9, 1e3)})


def fit_stages(
    parameters: Parameters, stages: pd.DataFrame, names: Sequence[str], relative_error: float = 0.05
) -> tuple[Fit, pd.DataFrame]:
    """Weighted least squares on durations and sizes (Eq. 23). Also returns each observation beside the model.

    The animal starts in the youngest stage observed. If the file has sizes, its starting carbon is fitted too: a
    stage's mean carbon lies above it, and a measured length has an error of its own.
    """
    start, observed = observations(parameters, stages, relative_error)
    is_sized = observed["measure"].ne("duration").any()
    free, order = Free(start, [*names, *["initial_carbon"] * int(is_sized)]), model.stage_names(start)
    covers = np.array([np.isin(order, stages_in(label, order)) for label in observed["stage"]])
    column_of = observed["measure"].map(model.COLUMNS.index).to_numpy()
    foods, food_of = np.unique(observed["food"], return_inverse=True)

    def predict(estimates: dict[str, float]) -> np.ndarray:
        try:
            runs = [model.develop(start._with_checked(estimates | {"food": food})) for food in foods.tolist()]
        except Runaway:
            return np.full(len(observed), np.nan)
        by_row = np.array(runs)[food_of]
        return _pooled(by_row[np.arange(len(by_row)), :, column_of], by_row, covers, observed["measure"] == "duration")

    result = fit(
        lambda estimates: (predict(estimates) - observed["observed"]) / observed["sd"],
        free.start,
        free.bounds,
        weighted=True,
        most_steps=1000,
    )
    if len(foods) == 1 and len(names) > 2:
        result.problems.append(f"One food level is too little for {len(names)} parameters. Add levels, or fit fewer.")
        notify(result.problems[-1])
    result = replace(result, parameters={"first_stage": start.first_stage} | result.estimates)
    held = ["max_ingestion", "alpha", "theta"]  # from the fit to feeding data, or else the scenario
    if observed["measure"].eq("length").any():
        held += ["nu", "sigma"]
    result = misfit.with_assumptions(result, start, [name for name in held if name not in names])
    compared = observed.assign(fitted=predict(result.estimates))
    return _judged_by_stage(result, compared, covers), compared


def _pooled(values: np.ndarray, runs: np.ndarray, covers: np.ndarray, is_duration: pd.Series) -> np.ndarray:
    """Over the stages that each observation covers: durations are added, and sizes averaged by the time spent."""
    totals = np.where(covers, values, 0).sum(axis=1)
    durations = np.where(covers, runs[:, :, model.COLUMNS.index("duration")], 0)
    means = np.where(covers, values * durations, 0).sum(axis=1) / np.maximum(durations.sum(axis=1), 1e-300)
    return np.where(is_duration | (covers.sum(axis=1) == 1), totals, means)


def _judged_by_stage(result: Fit, compared: pd.DataFrame, covers: np.ndarray) -> Fit:
    rank = covers @ np.arange(covers.shape[1]) / covers.sum(axis=1)
    misses = np.log(compared["fitted"] / compared["observed"])
    qualities = []
    patterns = []
    for measure, rows in compared.assign(rank=rank, miss=misses).dropna().groupby("measure", sort=False):
        qualities.append(f"The fitted {measure} is typically {misfit.percent_off(rows['miss']):.0f} % off.")
        by_stage, by_food = ("theta", "alpha") if measure == "duration" else ("kappa", "beta1")
        suspects = [Suspect("the stage", rows["rank"], by_stage), Suspect("food", np.log(rows["food"]), by_food)]
        patterns += misfit.patterns(
            rows["miss"],
            suspects,
            0.15,
            result.estimates,
            f"fitted {measure}s".replace("carbons", "weights"),
            "fit_to_stages",
        )
    if result.chi_square["P"] < 0.001:
        patterns.append("The fit is poor: it misses by more than the errors allow, with P below 0.001.")
    return misfit.judged(result, " ".join(qualities), patterns)


def _is_one_span(stages: list[str]) -> bool:
    """An adult's stage has no end, so it cannot be pooled."""
    return len(stages) == 1 or (len(stages) > 1 and "adult" not in stages)


def _label(stages: list[str]) -> str:
    if len(stages) <= 2:
        return "+".join(stages)
    return f"{stages[0]}-{stages[-1]}"


def _without_sexes(labels: pd.Series, order: list[str]) -> pd.Series:
    """The model has no sexes, so a female and a male are two observations of their stage."""
    meanings = {label: one_sex_of_a_stage(Label(label, order)) for label in labels if not stages_in(label, order)}
    stage_of = {label: meaning.name for label, meaning in meanings.items() if meaning}
    if stage_of:
        notify(
            f"The model has no sexes, so these are pooled: {listing(f'{one} as {stage_of[one]}' for one in stage_of)}."
        )
    return labels.replace(stage_of)


def observations(
    parameters: Parameters, stages: pd.DataFrame, relative_error: float
) -> tuple[Parameters, pd.DataFrame]:
    measures = [name for name in MEASURES if name in stages]
    if "stage" not in stages or not measures:
        raise InputError("The fit needs a column stage, and one or more of duration (d), length (mm) and carbon (µg).")
    if "food" not in stages:
        if not isinstance(parameters.food, float):
            raise InputError("The fit needs constant food. Add a column food (µg C/l) to the file.")
        notify(f"The file gives no food level; {parameters.food:g} µg C/l is assumed.")
        stages = stages.assign(food=parameters.food)
    order = model.stage_names(parameters._with_checked({"first_stage": "N1"}))
    covered = _without_sexes(stages["stage"], order).map(lambda label: stages_in(label, order))
    is_usable = covered.map(_is_one_span) & stages["food"].notna()
    if not is_usable.all():
        line = is_usable.idxmin()
        raise InputError(
            f"Line {line} of the stages, {stages.at[line, 'stage']!r}, needs a food level and one stage among "
            f"{listing(order, 13)}, or a pool of young stages such as {order[0]}-{order[4]}. "
            f"Say which stage a label of yours is with {argument('stage', {stages.at[line, 'stage']: ...})}."
        )
    for line, pool in covered.items():
        if stages_in(_label(pool), order) != pool:
            raise InputError(f"Line {line} of the stages pools {listing(pool)}, with a gap. Give each part a row.")
    stages = stages.assign(stage=covered.map(_label))
    youngest = min(covered, key=lambda pool: order.index(pool[0]))
    first = youngest[0]
    if first == "adult":
        raise InputError("The fit needs stages younger than the adult.")
    size = stages[stages["stage"] == _label(youngest)].reindex(columns=["length", "carbon"]).mean()
    sized_by = size.first_valid_index()
    carbon = {"length": parameters.nu * size["length"] ** parameters.sigma, "carbon": size["carbon"]}
    if stages.reindex(columns=["length", "carbon"]).isna().all(axis=None):
        notify(f"The file gives no size; initial_carbon = {parameters.initial_carbon:g} µg C is assumed.")
    initial = {"first_stage": first, "initial_carbon": carbon.get(sized_by, parameters.initial_carbon), "food": 0}

    parts = []
    for name in measures:
        sd = stages.get(f"{name}_sd", pd.Series(np.nan, stages.index))
        part = stages[["food", "stage"]].assign(measure=name, observed=stages[name], sd=sd).dropna(subset="observed")
        parts.append(part[part["stage"] != "adult"] if name == "duration" else part)
    observed = pd.concat(parts, ignore_index=True)
    if observed.empty:
        raise InputError("The file has no durations or sizes to fit.")
    if observed["sd"].hasnans:
        notify(f"Values without an sd are assumed to err by {100 * relative_error:g} %; the errors and P rest on that.")
    sd = observed["sd"].fillna(relative_error * observed["observed"])
    return Parameters(**changes(parameters) | initial), observed.assign(sd=sd)
