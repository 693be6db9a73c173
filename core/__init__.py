"""The project model, schedules, results, network analysis and the checker."""
