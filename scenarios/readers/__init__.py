"""What each kind of table means: orders, schedules and actuals."""
