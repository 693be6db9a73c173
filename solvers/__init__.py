"""The methods that find schedules."""
