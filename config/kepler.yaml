# The Kepler RR Lyrae sample, from MAST: blazhko run --configfile config/kepler.yaml
stars: config/kepler.tsv
