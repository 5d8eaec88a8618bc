"""Biktashev's continuous model written again for solve_ivp, sharing no arithmetic with the kernel."""

from math import exp
from types import SimpleNamespace

from scipy.integrate import solve_ivp


def recruited_biomass(parameters, rtol=1e-8, method="LSODA"):
    """F on the last day, with a restart at each hatching. A lone cohort is followed only until it is gone."""
    c = SimpleNamespace(**vars(parameters))
    born = []

    def rates(t, state):
        phyto, zoo, _, *cohorts = state.tolist()
        grazing = c.max_grazing * phyto**2 / (c.grazing_half_saturation**2 + phyto**2)
        eaten, recruited, changes = 0.0, 0.0, []
        for day, weight, number in zip(born, cohorts[::2], cohorts[1::2]):
            if number < 1e-10 * c.hatched_larvae:  # gone
                changes += [0.0, 0.0]
                continue
            weight = max(weight, 1e-3)
            cost = c.metabolic_scale * weight**c.metabolic_exponent
            beta = c.max_conversion - (c.max_conversion - c.min_conversion) * exp(-c.conversion_rise * weight)
            ration = min((c.max_growth * weight + cost) / beta, c.search_scale * weight**c.search_exponent * zoo)
            # Each term is capped near 1000 per day, or the number's equation is needlessly stiff.
            leaving = c.age_rate * exp(min((t - day - c.metamorphosis_age) / c.age_spread, 7))
            leaving += c.weight_rate * exp(min((weight - c.metamorphosis_weight) / c.weight_spread, 7))
            dying = c.larval_mortality / (1 + c.mortality_decline * (t - day))
            changes += [beta * ration - cost, -number * (dying + leaving)]
            eaten, recruited = eaten + ration * number, recruited + leaving * weight * number
        coupling = c.plankton_coupling
        growth = c.phytoplankton_growth * phyto * (1 - phyto / c.phytoplankton_capacity) - grazing * zoo
        rate = coupling * (c.grazing_efficiency * grazing - c.zooplankton_mortality)
        rate += (1 - coupling) * c.zooplankton_growth
        return [coupling * growth, zoo * rate - c.larval_coupling * eaten, recruited, *changes]

    def gone(t, state):
        return (
            sum(state[4::2]) - 1e-9 * c.hatched_larvae * c.hatching_duration if len(born) == c.hatching_duration else 1
        )

    gone.terminal = True
    t, state = 0, [c.initial_phytoplankton, c.initial_zooplankton, 0]
    for stop in [*range(c.hatching_day, c.hatching_day + c.hatching_duration), c.days]:
        if stop > t:
            state = solve_ivp(rates, (t, stop), state, method, rtol=rtol, atol=1e-10, events=gone).y[:, -1].tolist()
        t, state = stop, [*state, c.initial_weight, c.hatched_larvae / c.hatching_duration]
        born.append(stop)
    return state[2]
