# Snakemake skips this file for a module that is given a config. The importer's config/config.yaml is its own.
blazhko_config: config/config.yaml
