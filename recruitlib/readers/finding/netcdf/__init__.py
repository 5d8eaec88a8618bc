"""The table in a NetCDF file or an xarray object. A layout that is no grid or station is handed over to the user."""
