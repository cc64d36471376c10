"""A module per workflow rule: tables in, science, tables out."""
