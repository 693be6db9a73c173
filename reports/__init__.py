"""Summaries, charts and reports."""
