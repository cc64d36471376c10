# What the jobs need. Snakemake itself runs outside, in the installation that starts the run.
channels:
  - conda-forge
dependencies:
  - python >=3.11
  - astropy >=6,<9
  - astroquery >=0.4.11,<0.5
  - bokeh >=3.9,<4
  - finufft >=2.2,<3
  - jinja2 >=3.1,<4
  - jsonschema >=4.18,<5
  - lightkurve >=2.6,<3
  - matplotlib-base >=3.8,<4
  - numpy >=2,<3
  - openpyxl >=3.1,<4
  - pandas >=2.2,<3
  - pyarrow >=16,<27
  - pyyaml >=6,<7
  - requests >=2.31,<3
  - scipy >=1.13,<2
  - threadpoolctl >=3.5,<4
  - tqdm >=4.66,<5
