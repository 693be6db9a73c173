"""The page of `rcpsp open`. It schedules nothing itself: plans come from `rcpsp.solve` and `rcpsp.reschedule`."""
