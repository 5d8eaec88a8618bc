"""The single-cohort model for diffrax, given the same help as our kernel: the logarithm of N, and an early stop
that credits the last larvae."""

import diffrax
import jax
import jax.numpy as jnp

jax.config.update("jax_enable_x64", True)


def surface_solver(c, chunk):
    """A compiled function from arrays of N0 and Z0, and a tolerance, to F, vectorised over `chunk` points at a time."""

    def rates(t, state, _):
        phyto, zoo, weight, log_number, _ = state
        weight, number = jnp.maximum(weight, 1e-3), jnp.exp(jnp.minimum(log_number, 50))
        log_weight = jnp.log(weight)
        grazing = c.max_grazing * phyto**2 / (c.grazing_half_saturation**2 + phyto**2)
        cost = c.metabolic_scale * jnp.exp(c.metabolic_exponent * log_weight)
        beta = c.max_conversion - (c.max_conversion - c.min_conversion) * jnp.exp(-c.conversion_rise * weight)
        found = c.search_scale * jnp.exp(c.search_exponent * log_weight) * zoo
        ration = jnp.minimum((c.max_growth * weight + cost) / beta, found)
        leaving = c.age_rate * jnp.exp((t - c.metamorphosis_age) / c.age_spread)
        leaving += c.weight_rate * jnp.exp(jnp.minimum((weight - c.metamorphosis_weight) / c.weight_spread, 50))
        return (
            c.phytoplankton_growth * phyto * (1 - phyto / c.phytoplankton_capacity) - grazing * zoo,
            zoo * (c.grazing_efficiency * grazing - c.zooplankton_mortality) - ration * number,
            beta * ration - cost,
            -c.larval_mortality / (1 + c.mortality_decline * t) - leaving,
            leaving * weight * number,
        )

    def one(point, tolerance):
        larvae, zoo = point
        start = tuple(map(jnp.asarray, (c.initial_phytoplankton, zoo, c.initial_weight, jnp.log(larvae), 0.0)))
        solution = diffrax.diffeqsolve(
            diffrax.ODETerm(rates),
            diffrax.Tsit5(),
            0.0,
            float(c.days),
            1.0,
            start,
            stepsize_controller=diffrax.PIDController(rtol=tolerance, atol=tolerance / 10),
            event=diffrax.Event(lambda t, y, args, **_: jnp.exp(y[3]) * y[2] < 100 * tolerance * y[4]),
            adjoint=diffrax.ForwardMode(),
            throw=False,
        )
        _, _, weight, log_number, recruited = (values[0] for values in solution.ys)
        return recruited + jnp.exp(log_number) * weight * (solution.ts[0] < c.days)

    @jax.jit
    def compiled(larvae, zoo, tolerance):
        return jax.lax.map(lambda point: one(point, tolerance), (larvae, zoo), batch_size=chunk)

    return lambda *arguments: jax.device_get(compiled(*arguments))
