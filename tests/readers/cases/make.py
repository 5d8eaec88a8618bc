"""Writes synthetic files in the shapes of public ones into the current folder. Every number is invented."""

import datetime as dt
import zipfile
from pathlib import Path

import netCDF4
import numpy as np
import openpyxl

DAYS = {"units": "days since 2020-01-01"}
C = {"units": "degree_C"}
LAT, LON = {"units": "degrees_north"}, {"units": "degrees_east"}


def nc(name, form="NETCDF4", attrs=(), unlimited="", **variables):
    """Each variable is (dimensions, values, attributes)."""
    with netCDF4.Dataset(name, "w", format=form) as file:
        file.setncatts(dict(attrs))
        for key, (dims, values, about) in variables.items():
            values, dims, about = np.asarray(values), dims.split(), dict(about)
            for dim, size in zip(dims, values.shape):
                if dim not in file.dimensions:
                    file.createDimension(dim, None if dim == unlimited else size)
            kind = "i4" if values.dtype == np.int64 else values.dtype
            one = file.createVariable(key, kind, dims, fill_value=about.pop("_FillValue", None))
            one.set_auto_maskandscale(False)
            one.setncatts(about)
            one[...] = values


def time(n, step=1.0):
    return "time", np.arange(n) * step, DAYS


def cube(values):
    return np.array(values, float)


# Profiles whose levels lie at other depths each time. The sea is always 20 - 0.2 * depth.
depths = cube([[5, 10, 20, 30], [20, 30, 40, 50], [1, 2, 5, 10]])
nc(
    "profiles_moving_levels.nc",
    time=time(3, 10),
    DEPH=("time level", depths, {"units": "m", "positive": "down"}),
    TEMP=("time level", 20 - 0.2 * depths, C),
)
# A float: a second time variable, and flags as characters.
same = cube([[5, 10, 20]] * 3)
nc(
    "float_profiles.nc",
    JULD=("N_PROF", [0.0, 10, 20], DAYS),
    JULD_LOCATION=("N_PROF", [0.01, 10.01, 20.01], DAYS),
    PRES=("N_PROF N_LEVELS", same, {"units": "decibar"}),
    TEMP=("N_PROF N_LEVELS", 20 - 0.2 * same, C),
    TEMP_QC=("N_PROF N_LEVELS", np.array([list("111"), list("141"), list("111")], "S1"), {}),
)
# A classic file whose download broke off.
seasonal = (15 + 3 * np.sin(np.arange(60) / 10))[:, None, None] * np.ones((1, 8, 8))
grid = {"lat": ("lat", 50 + np.arange(8) / 4, LAT), "lon": ("lon", -6 + np.arange(8) / 4, LON)}
nc("cut_short.nc", "NETCDF3_CLASSIC", time=time(60), **grid, sst=("time lat lon", seasonal.astype("f4"), C))
Path("cut_short.nc").write_bytes(Path("cut_short.nc").read_bytes()[:9000])
# Land and the sea floor as zeros, with a mask beside them.
sea = np.ones((2, 2))
sea[1, 1] = 0
nc(
    "land_as_zero.nc",
    time=time(40),
    nav_lat=("y x", cube([[50, 50], [51, 51]]), LAT),
    nav_lon=("y x", cube([[-5, -4], [-5, -4]]), LON),
    tmask=("y x", sea, {}),
    votemper=("time y x", 14 * sea * np.ones((40, 1, 1)), C),
)
nc(
    "valid_range.nc",
    time=time(5),
    chl=("time", cube([0.8, 1.1, 64, 0.9, 1.2]), {"units": "mg m-3", "valid_min": 0.01, "valid_max": 50.0}),
    temp=("time", cube([12, 12.5, 35, 13, 12.5]), C | {"valid_range": [-2.0, 32.0]}),
)
# Monthly means stamped at the end, or at the start, of their bounds.
edges = cube([0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365])
bounds = np.c_[edges[:-1], edges[1:]]
cycle = 15 - 5 * np.cos(2 * np.pi * (bounds.mean(1) - 45) / 365)
for name, stamps in (("end", edges[1:]), ("start", edges[:-1])):
    nc(
        f"means_stamped_at_{name}.nc",
        time=("time", stamps, {"units": "days since 2001-01-01", "calendar": "noleap", "bounds": "time_bnds"}),
        time_bnds=("time nv", bounds, {}),
        temp=("time", cycle, C | {"cell_methods": "time: mean"}),
    )
# Depth under another name, and terrain-following levels.
nc(
    "depth_named_otherwise.nc",
    time=time(2),
    st_ocean=("st_ocean", cube([5.03355, 15.10065, 25.21935]), {"units": "m", "positive": "down", "axis": "Z"}),
    temp=("time st_ocean", cube([[19, 17, 15]] * 2), C),
)
rho = {"lat_rho": ("eta xi", cube([[50, 50], [51, 51]]), LAT), "lon_rho": ("eta xi", cube([[-5, -4], [-5, -4]]), LON)}
sigma = (np.arange(30) - 29.5) / 30
nc(
    "sigma_levels.nc",
    ocean_time=("ocean_time", [0.0, 1], DAYS),
    **rho,
    h=("eta xi", np.full((2, 2), 60.0), {"units": "meter"}),
    s_rho=("s_rho", sigma, {"positive": "up", "standard_name": "ocean_s_coordinate_g2"}),
    u=("ocean_time s_rho eta xi_u", np.zeros((2, 30, 2, 1)), {}),
    temp=(
        "ocean_time s_rho eta xi",
        (20 + 10 * sigma)[None, :, None, None] * np.ones((2, 1, 2, 2)),
        {"units": "Celsius"},
    ),
)
# Units spelt out, as UDUNITS allows.
about = {"standard_name": "mole_concentration_of_phytoplankton_expressed_as_nitrogen_in_sea_water"}
nc(
    "units_spelt_out.nc",
    time=time(2),
    phyto=("time", [2.0, 2.0], {"units": "millimole_nitrogen meter-3", "long_name": "phytoplankton concentration"}),
    phyn=("time", [0.002, 0.002], {"units": "mole m-3"} | about),
    phyc=("time", [5.0, 5.0], {"units": "mmol m-3", "long_name": "Phytoplankton carbon concentration"}),
    diatoms=(
        "time",
        [60.0, 60.0],
        {
            "units": "milligram m-3",
            "standard_name": "mass_concentration_of_diatoms_expressed_as_chlorophyll_in_sea_water",
        },
    ),
    CPHL=("time", [2.0, 2.0], {"units": "microg L-1", "long_name": "Chlorophyll-a"}),
)
# Unusual times, several stations, and one file a day.
nc(
    "one_day_no_time.nc",
    attrs={"time_coverage_start": "2020-06-01T00:00:00Z", "time_coverage_end": "2020-06-01T23:59:59Z"},
    **grid,
    chlor_a=("lat lon", np.full((8, 8), 1.5), {"units": "mg m^-3"}),
)
nc(
    "months_since.nc",
    time=("time", [0.5, 1.5, 2.5], {"units": "months since 1960-01-01", "calendar": "360"}),
    sst=("time", cube([9, 8, 9]), C),
)
nc(
    "model_year_one.nc",
    time=("time", [15.0, 45, 74], {"units": "days since 0001-01-01", "calendar": "noleap"}),
    sst=("time", cube([9, 8, 9]), C),
)
nc(
    "stations_own_times.nc",
    attrs={"featureType": "timeSeries"},
    time=("station obs", cube([[0, 1, 2], [0.5, 1.5, 2.5]]), DAYS),
    lat=("station", [50.0, 51], LAT),
    lon=("station", [-5.0, -4], LON),
    temp=("station obs", cube([[10, 11, 12], [15, 16, 17]]), C),
)
nc(
    "stations_ragged.nc",
    attrs={"featureType": "timeSeries"},
    time=("obs", cube([0, 1, 2, 0.5, 1.5, 2.5]), DAYS),
    rowSize=("station", [3, 3], {"sample_dimension": "obs"}),
    station_id=("station", [1, 2], {"cf_role": "timeseries_id"}),
    lat=("station", [50.0, 51], LAT),
    lon=("station", [-5.0, -4], LON),
    temp=("obs", cube([10, 11, 12, 15, 16, 17]), C),
)
nc(
    "buoy_with_counts.nc",
    time=time(6, 1 / 24),
    TEMP=("time", cube([18, 18.1, 18.2, 18.1, 18, 18.2]), C),
    DEPTH_count=("time", [6, 6, 5, 6, 6, 4], {"units": "1"}),
)
nc(
    "buoy_air_and_sea.nc",
    TIME=("TIME", [0.0, 1], DAYS),
    LATITUDE=("LATITUDE", [51.0], LAT),
    LONGITUDE=("LONGITUDE", [-13.0], LON),
    DEPH=("TIME DEPTH", cube([[0, 1]] * 2), {"units": "m"}),
    TEMP=("TIME DEPTH", cube([[-999, 13]] * 2), C | {"_FillValue": -999.0}),
)
with zipfile.ZipFile("one_file_per_day.zip", "w") as packed:
    for day in range(3):
        nc(
            f"day_{day + 1}.nc",
            time=("time", [float(day)], DAYS),
            **grid,
            sst=("time lat lon", np.full((1, 8, 8), 12.0 + day), C),
        )
        packed.write(f"day_{day + 1}.nc")


def book(name, rows, change=lambda book, page: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book, book.active)
    book.save(name)


june = [dt.datetime(2020, 6, day) for day in range(1, 7)]
book(
    "clock_as_fraction.xlsx",
    [["date", "time", "temp"], [june[0], dt.time(9, 30), 14], [june[1], dt.time(10), 15], [june[2], 0.5, 16]],
)
book(
    "formulas_not_cached.xlsx",
    [
        ["date", "raw", "temp"],
        [june[0], 140, 14],
        [june[1], 150, "=B3/10"],
        [june[2], 160, "=B4/10"],
        [june[3], 170, 17],
    ],
)


def hours(book, page):
    for (cell,) in page["A2:A4"]:
        cell.number_format = "[h]:mm"


book("elapsed_hours.xlsx", [["time", "temp"], [0.5, 14], [1.5, 15], [2.5, 16]], hours)

Path("eggs_in_sample.csv").write_text(
    "date,Eggs in sample,temp\n2020-05-01,400,9\n2020-05-15,,10\n2020-06-01,120,11\n"
    "2020-06-15,,12\n2020-07-01,,14\n2020-07-15,,15\n"
)
Path("chlorophyll_without_unit.csv").write_text(
    "date,chla\n" + "".join(f"2020-{month:02}-01,1.5\n" for month in range(3, 9))
)
Path("stage_suffix_units.csv").write_text(
    "date,Cfin1_abunm2,Cfin2_abunm2,Cfin3_abunm2,Chyp1_abunm2\n"
    "2020-05-01,50,10,0,3\n2020-05-11,12,40,6,2\n2020-05-21,0,14,38,1\n"
)


def cnv(name, channels, facts, rows):
    head = [
        "* Sea-Bird SBE Data File:",
        *(f"# name {i} = {one}" for i, one in enumerate(channels)),
        *facts,
        "# bad_flag = -9.990e-29",
        "*END*",
    ]
    Path(name).write_text("\n".join(head + ["".join(f"{cell:>11}" for cell in row) for row in rows]) + "\n")


START, TEMP, FLAG = "# start_time = Jun 01 2021 00:00:00", "t090C: Temperature [ITS-90, deg C]", "flag:  0.000e+00"
cnv(
    "fluorescence.cnv",
    ["flECO-AFL: Fluorescence, WET Labs ECO-AFL/FL [mg/m^3]", FLAG],
    ["# interval = seconds: 3600", START],
    [[1.5, "0.000e+00"]] * 3,
)
cnv(
    "scan_marked_bad.cnv",
    [TEMP, FLAG],
    ["# interval = seconds: 3600", START],
    [[12.0, "0.000e+00"], [19.0, "-9.990e-29"], [12.2, "0.000e+00"]],
)
cnv(
    "cast_with_light.cnv",
    ["prDM: Pressure, Digiquartz [db]", TEMP, "par: PAR/Irradiance, Biospherical/Licor", FLAG],
    ["# interval = decibars: 1", START],
    [[z, 15 - z / 10, light, "0.000e+00"] for z, light in zip(range(1, 7), [3.0, 0.3, 0.0, 0.0, 0.0, 0.0])],
)

nc(
    "first_profile_empty.nc",
    time=time(2),
    DEPH=("time level", cube([[np.nan, np.nan], [1, 5]]), {"units": "m"}),
    temp=("time level", cube([[np.nan, np.nan], [12, 11]]), C),
)
nc(
    "kelvin_unknown_name.nc",
    time=time(2),
    votemper=("time", [285.15] * 2, {"units": "K", "standard_name": "sea_water_potential_temperature"}),
)
book("dates_as_formulas.xlsx", [["date", "temp"], [june[0], 14], *[[f"=A{row}+7", 13 + row] for row in (2, 3, 4)]])
Path("names_above_units.txt").write_text(
    "Bottle extract\n\nbotid, date, time, press, temp, chl,\n#, mmddyy, hhmmss, dbar, ITS-90, ug/l,\n"
    "101, 011599, 083000, 5.1, 24.1, 0.08,\n"
    "102, 021899, 091500, 4.9, 23.6, 0.09,\n103, 031199, 120000, 5.3, 23.4, 0.07,\n"
)
Path("cphl.csv").write_text("date,CPHL [ug/l]\n" + "".join(f"2020-{month:02}-01,1.5\n" for month in range(3, 9)))
# Julian day numbers, as European data centres write them. 2458850 is 1 January 2020.
JULIAN = {"units": "days since -4713-01-01T00:00:00Z", "calendar": "julian"}
nc(
    "julian_day_numbers.nc",
    TIME=("INSTANCE", [2458850.0, 2458860.0], JULIAN),
    TEMPPR01=("INSTANCE", [9.0, 8.0], {"units": "degrees celsius"}),
)
nc(
    "one_station_2d_time.nc",
    TIME=("INSTANCE MAXT", cube([[0, 1, 2]]), DAYS),
    TEMPPR01=("INSTANCE MAXT", cube([[9, 8, 7]]), {"units": "celsius degree"}),
)

Path("numbered_samples.csv").write_text("sample,date,temp\n1,2020-01-01,10\n#2,2020-01-02,11\n3,2020-01-03,12\n")
Path("quarter_hours.csv").write_text(
    "date,hour,temp\n" + "".join(f"2020-06-01,{hour},15\n" for hour in (0, 0.25, 0.5, 0.75))
)
Path("daily_extremes.csv").write_text("Date,Hour,Min,Max\n2020-06-01,9,3.5,12\n2020-06-02,9,4.5,13\n")
Path("per_thousand_cubic_metres.csv").write_text('date,"larvae (ind/1,000 m3)"\n2020-06-01,4000\n2020-06-15,2000\n')
taxa = [f"taxon {number}" for number in range(1000)]
Path("thousand_taxa.csv").write_text(
    ",".join(["date", *taxa, "temp"])
    + "\n"
    + "".join(f"2020-01-{day:02}," + "1," * 1000 + "9\n" for day in range(1, 20))
)
