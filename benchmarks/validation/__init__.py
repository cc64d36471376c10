"""The parts of `make validate`. Each has `jobs`, `run_one` and `tables`."""
