"""A random table in a random dialect is read back equal or refused, and never misread."""

import csv
import io
import random

import pandas as pd
import pytest
from pytest import approx

from recruitlib import InputError, read_series
from recruitlib.carlotti1989.parameters import STAGES
from recruitlib.readers.counts import read_length_counts, read_stage_counts
from recruitlib.readers.finding import layout

DAYS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%Y%m%d", "%y/%m/%d", "%m/%d/%y", "%d-%b-%y"]
CLOCKS = ["%H:%M", "%H:%M:%S", "%I:%M %p"]


def save(rng, folder, header, rows):
    """Floats take the dialect's decimal mark, with or without the quotation marks that it needs."""
    order = rng.sample(range(len(header)), len(header))
    separator, mark, is_careless = rng.choice(",,;\t|"), rng.choice("..,"), rng.random() < 0.15
    cells = [
        [str(row[i]).replace(".", mark if type(row[i]) is float else ".") for i in order] for row in [header, *rows]
    ]
    if rng.random() < 0.1:
        pd.DataFrame(rows, columns=header).iloc[:, order].to_excel(
            folder / "t.xlsx", index=False, startrow=rng.randrange(3)
        )
        return folder / "t.xlsx"
    text = io.StringIO(newline="")
    text.write(rng.choice(["", "", "Station A, 2020\n\n", "# made; by, 2 people\n"]))
    ending, padding = rng.choice(["\n", "\r\n"]), [""] * rng.choice([0, 0, 0, 2])
    if is_careless:
        text.writelines(separator.join(row + padding) + ending for row in cells)
    else:
        quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        csv.writer(text, delimiter=separator, lineterminator=ending, quoting=quoting).writerows(
            row + padding for row in cells
        )
    (folder / "t.csv").write_bytes(text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))
    return folder / "t.csv"


def days(rng, count):
    start = pd.Timestamp("2005-01-01") + pd.Timedelta(days=rng.randrange(6000))
    return pd.date_range(start, periods=count, freq=f"{rng.choice([1, 2, 7, 15])}D")


def series_trial(rng, folder):
    times, layout_of_day, clock = days(rng, rng.randint(3, 40)), rng.choice(DAYS), rng.choice([*CLOCKS, "%H%M", "", ""])
    times += pd.to_timedelta([rng.randrange(100, 1440) * bool(clock) for _ in times], "min")
    is_joined = clock in CLOCKS and rng.random() < 0.5 and layout_of_day != "%Y%m%d"
    stamps = (
        {"Date": f"{layout_of_day} {clock}"}
        if is_joined
        else {"Date": layout_of_day} | ({"Time": clock} if clock else {})
    )
    unit, scale, offset = rng.choice([("", 1, 0), (" [°C]", 1, 0), (" (°F)", 1.8, 32), (" (K)", 1, 273.15)])
    digits, blank = rng.randint(1, 4), rng.choice(["", "NA", "-999"])
    values = [round(offset + scale * rng.uniform(-1, 30), digits) for _ in times]
    gaps = rng.sample(range(len(times)), len(times) // 8)
    others = dict(rng.sample([("Sal", 35.25), ("By", "J. Doe"), ("Notes", ""), ("Battery", 12)], rng.randint(0, 3)))
    rows = [
        [*(f"{time:{form}}" for form in stamps.values()), blank if i in gaps else value, *others.values()]
        for i, (time, value) in enumerate(zip(times, values))
    ]
    path = save(rng, folder, [*stamps, f"Température{unit}", *others], rows[:: rng.choice([1, 1, -1])])
    expected = {time: (value - offset) / scale for i, (time, value) in enumerate(zip(times, values)) if i not in gaps}
    return read_series(path, "temp").to_dict(), expected


def counts_trial(rng, folder):
    dates, casts = days(rng, rng.randint(2, 6)), range(1, rng.randint(2, 4))
    kinds = [("C4", ""), ("C5", ""), *rng.choice([[("adult", "")], [("adult", "F"), ("adult", "M")]])]
    found = {(date, cast, *kind): rng.randint(1, 90) for date in dates for cast in casts for kind in kinds}
    sample = rng.choice(["cast", "Replicate", "tow"])
    if rng.random() < 0.5:
        header = ["date", sample, rng.choice(["stage", "lifeStage"]), "sex", rng.choice(["count", "individualCount"])]
        rows = [[f"{date:%Y-%m-%d}", *rest, number] for (date, *rest), number in found.items()]
    else:
        prefix = rng.choice(["", "Cfin_"])
        header = ["date", sample, *(f"{prefix}{stage} {sex}".strip() for stage, sex in kinds)]
        rows = [[f"{d:%Y-%m-%d}", cast, *(found[d, cast, *kind] for kind in kinds)] for d in dates for cast in casts]
    expected = {}
    for (date, _, stage, _), number in found.items():
        key = ((date - dates[0]).days, stage)
        expected[key] = expected.get(key, 0) + number / len(casts)
    return read_stage_counts(save(rng, folder, header, rng.sample(rows, len(rows))), STAGES).stack().to_dict(), expected


def lengths_trial(rng, folder):
    animals = [
        (date, rng.randint(30, 250) / 10) for date in days(rng, rng.randint(2, 5)) for _ in range(rng.randint(2, 9))
    ]
    name, per_mm = rng.choice([("length", 1), ("Length (mm)", 1), ("TL_cm", 0.1), ("size [µm]", 1000)])
    is_typed_once = rng.random() < 0.5
    rows = [
        [
            "" if is_typed_once and i and animals[i - 1][0] == date else f"{date:%Y-%m-%d}",
            round(length * per_mm, 2),
            1.5 * length,
        ]
        for i, (date, length) in enumerate(animals)
    ]
    read = read_length_counts(save(rng, folder, ["date", name, "N (µg)"], rows)).stack()
    return read[read > 0].to_dict(), pd.Series(
        [(date, length // 1) for date, length in animals]
    ).value_counts().to_dict()


@pytest.mark.parametrize("head", [layout.HEAD, 12], ids=["as a short file", "as a long file"])
@pytest.mark.parametrize(("trial", "trials"), [(series_trial, 150), (counts_trial, 40), (lengths_trial, 40)])
def test_read_back_equal_or_refused(tmp_path, monkeypatch, trial, trials, head):
    monkeypatch.setattr(layout, "HEAD", head)
    refused = 0
    for seed in range(trials):
        try:
            read, expected = trial(random.Random(seed), tmp_path)
        except InputError:
            refused += 1
        else:
            assert read == approx(expected, abs=1e-9), seed
    assert refused < trials / 3  # refusing everything would pass otherwise
