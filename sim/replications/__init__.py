"""Running a plan many times, and what the runs show."""
