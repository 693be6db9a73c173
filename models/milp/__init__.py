"""The time-indexed model: `formulation.py` states it, `program.py` hands it to PuLP, `solving.py` runs it."""
