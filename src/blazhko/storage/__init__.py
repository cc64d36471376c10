"""The output tables: their columns, their Parquet files and their exports."""
