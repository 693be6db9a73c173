"""Repairing the plan of a running project. `repair.py` is the way in."""
