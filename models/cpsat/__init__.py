"""The CP-SAT model: `model.py` states it, `solving.py` runs it on a search."""
