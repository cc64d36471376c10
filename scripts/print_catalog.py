"""Print the main columns of results/catalog.parquet."""

import pandas as pd

columns = ["star", "status", "period", "modulation", "am_period", "am_depth", "pm_amplitude", "n_modes"]
catalog = pd.read_parquet("results/catalog.parquet", columns=columns).astype({"n_modes": float})
print(catalog.fillna({"modulation": ""}).to_string(index=False, na_rep="", float_format="{:.5g}".format))
print("\nThe catalog is results/catalog.parquet and .csv, and each star's tables are in results/stars/.")
print("Open results/report.html in a browser.")
