"""A plan as planners write it, in real units and with summary tasks, and its way into the model."""
