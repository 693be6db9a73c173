"""Numbers, durations, dates and calendars as people type them."""
