"""Example projects, a generator, and the benchmark sets with their reference values."""
