"""A main conclusion's verdict is worth something only if a wrong model fails it. The notebooks' own cells judge."""

import math

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from helpers import ROOT
from kernels import set_up, tagged

from recruitlib import PAPERS, nival1988, vandenbosch1994
from recruitlib.notebook import Notebook, claims


def moults_when_hungry(c, stage, weight, remembered):
    return 3.0 if remembered <= 0 else nival1988.EQUATIONS["transfer"](c, stage, weight, remembered)


def at_fixed_age(c, body, store, carbon, age):
    return age


def at_fixed_size(c, body, store, carbon, age):
    return (body + store) / (2 * carbon)


def by_surface(c, body, store, carbon, age):
    return store / (c.eta * carbon / math.cbrt(carbon / c.initial_carbon))


def nauplii_always_fed(c, food, carbon):
    return vandenbosch1994.EQUATIONS["ingestion"](c, 1000.0 if carbon < 2 else food, carbon)


# Each is coefficients, or equations.
WRONG = {
    "hunger brings on the moult within hours": {"transfer": moults_when_hungry},
    "a larva must moult within six days": {"age_classes": 7},
    "the predator eats every stage": {"capture": 1},
    "predators ignore larvae below 50 per litre": {"prey_threshold": 50},
    "adults lay no eggs and keep growing": {"max_reproduction": 0},
    "there is no routine excretion": {"routine_excretion": 0},
    "routine excretion is half as large again": {"routine_excretion": 0.06},
    "warmth lowers the critical weights": {"warm_shrinkage": 0.02},
    "ingestion does not rise with weight": {"ingestion_exponent": 0, "max_ingestion": 0.002},
    "the predator takes all stages alike": {"capture": 5},
    "summer females lay at the winter size": {"summer_origin": 17.8},
    "an animal moults at a fixed age": {"readiness": at_fixed_age},
    "an animal moults at a fixed size": {"readiness": at_fixed_size},
    "the carapace goes as the surface, not the weight": {"readiness": by_surface},
    "nauplii develop at one pace whatever the food": {"ingestion": nauplii_always_fed},
    "larvae do not deplete the zooplankton": {"larval_coupling": 0},
    "larvae search a third of the volume": {"search_scale": 0.0051},
    "larvae search ten times the volume": {"search_scale": 0.154},
    "larvae die at 2 % a day": {"larval_mortality": 0.02},
}
SMALLER = {"labat1991": {"seeds": 20}, "vandenbosch1994": {"lowest_food": 50}}


def statements(paper):
    return claims.read_published(ROOT / "data" / paper / "statements.csv")


def judged(paper, claim, change):
    """Run the cells of the claim's figure or table until it has a verdict."""
    item = statements(paper).at[claim, "item"]
    tag = {
        "starvation_lowers": "table5",
        "above_ingestion": "fig07",
        "constant_q10": "fig07",
        "larval_life_shorter": "fig12",
        "dome_overall": "claims",
    }
    kind, number = item.partition(" ")[::2]
    tag = tag.get(claim) or (f"table{number}" if kind == "Table" else f"fig{int(number.rstrip('ABC')):02}")
    equations = {name: value for name, value in change.items() if callable(value)}
    namespace = set_up(paper, **SMALLER.get(paper, {}), **({} if equations else change))
    namespace["paper"].use_equations(**equations)
    for cell in tagged(paper, tag):
        exec(cell.source, namespace)
        if claim in (table := namespace["paper"]._workspace.results.ledger.table().set_index("id")).index:
            return table.loc[claim]


TUNED = {"stable_1", "stable_2"}  # the paper adjusted a value to give these, so every other model fails them
MAIN = [
    (paper, claim, row["wrong_model"])
    for paper in PAPERS
    for claim, row in statements(paper).query("main == 'yes' and test != 'none'").iterrows()
    if claim not in TUNED
]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(("paper", "claim", "wrong_model"), MAIN)
def test_a_wrong_model_fails_a_main_conclusion(paper, claim, wrong_model, monkeypatch, unseen, sharing_sweeps):
    monkeypatch.setattr(Notebook, "figure", lambda *arguments: plt.close("all"))
    wrong = judged(paper, claim, WRONG[wrong_model])
    right = pd.read_csv(ROOT / "figures" / paper / "claims.csv", index_col="id").loc[claim]
    assert wrong["verdict"] != claims.REPRODUCED and np.isfinite(wrong["recomputed"])
    # What fails for the paper's model too must at least get worse.
    assert right["verdict"] == claims.REPRODUCED or wrong["recomputed"] > 1.05 * right["recomputed"]
