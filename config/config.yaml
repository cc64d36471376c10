# README.md in this folder lists every setting and its default.
stars: config/stars.tsv

# Examples:
# download:
#   quarters: [1, 2, 3, 4]
# read:
#   flux_column: pdcsap_flux
# select:
#   n_harmonics: 15
