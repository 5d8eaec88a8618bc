import numpy as np
from pytest import approx

from recruitlib.biktashev2003 import powers


def test_the_exponential_and_the_logarithm_are_numpys():
    rng = np.random.default_rng(0)
    exponents = np.r_[rng.uniform(-700, 700, 2000), rng.normal(0, 3, 2000), -700, 0, 700]
    assert [powers.exp(x) for x in exponents] == approx(np.exp(exponents), rel=2e-13, abs=0)
    numbers = np.r_[np.exp(exponents), 2.0 ** np.arange(-20, 20), np.nextafter(2, 0)]
    assert [powers.log(x) for x in numbers] == approx(np.log(numbers), rel=1e-15, abs=1e-15)


def test_what_is_no_number_stays_none_and_the_extremes_stay_in_order():
    assert np.isnan(powers.exp(np.nan))
    assert 0 < powers.exp(-np.inf) < 1e-300 and 1e300 < powers.exp(np.inf) < np.inf
