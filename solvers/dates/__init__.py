"""Keeping dates: the schedule that misses them least, the few that clash, and the choice among equally short ones."""
