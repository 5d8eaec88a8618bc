import numpy as np
import pandas as pd
import pytest
from helpers import sample
from pytest import approx
from scipy.stats import chi2_contingency

from recruitlib.labat1991.correspondence import PLANE, correspondence
from recruitlib.readers.counts import read_length_counts


def test_inertia_is_chi_square_and_active_rows_project_onto_themselves():
    table = pd.DataFrame(np.random.default_rng(0).integers(1, 50, (7, 5)))
    analysis = correspondence(table)
    assert analysis.inertia.sum() == approx(chi2_contingency(table).statistic / table.sum().sum())
    assert analysis.project(3 * table)[PLANE].to_numpy() == approx(analysis.rows.to_numpy())
    assert correspondence(table.iloc[:, :3]).project(table)["correlation"].to_numpy() == approx(1)


def test_an_empty_table_has_no_plane():
    assert np.isnan(correspondence(pd.DataFrame(np.zeros((4, 4)))).percent).all()


def test_french_writers():
    def read(name, **options):
        return pd.read_csv(sample(f"correspondence/french_writers{name}.csv"), index_col=0, **options)

    analysis, reference = correspondence(read("")), read("_reference_results")[["dim1", "dim2"]]
    expected = np.vstack([-reference.loc["row"], reference.loc["column"], reference.loc["supplementary_row"]])
    ours = np.vstack([analysis.rows, analysis.columns, analysis.project(read("_supplementary_row"))[PLANE]])
    assert ours * np.sign(ours[0] * expected[0]) == approx(expected, abs=1e-4)
    assert analysis.inertia[:2] == approx(reference.loc["eigenvalue"].to_numpy(), abs=1e-4)


@pytest.mark.parametrize(
    ("name", "years", "animals", "dates", "percent"),
    [
        ("crangon_wadden_sea_1983_2000", slice("1986", "1986"), 1439, 19, [32.06, 20.94]),
        ("abra_alba_length_by_date", slice(None), 675, 7, [81.68, 8.12]),
    ],
)
def test_real_length_frequencies(name, years, animals, dates, percent):
    counts = read_length_counts(sample(f"lengths/{name}.csv")).loc[years]
    assert (counts.sum().sum(), len(counts)) == approx((animals, dates))
    assert correspondence(counts).percent == approx(percent, abs=0.005)
