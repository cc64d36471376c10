# What the jobs need. Snakemake itself runs outside, in the installation that starts the run.
channels:
  - conda-forge
dependencies:
  - python >=3.11
  - astropy >=6
  - astroquery >=0.4.11
  - bokeh >=3.9
  - finufft >=2.2
  - jinja2 >=3.1
  - jsonschema >=4.18
  - lightkurve >=2.6
  - matplotlib-base >=3.8
  - numpy >=2
  - openpyxl >=3.1
  - pandas >=2.2
  - pyarrow >=16
  - pyyaml >=6
  - requests >=2.31
  - scipy >=1.13
  - threadpoolctl >=3.5
  - tqdm >=4.66
