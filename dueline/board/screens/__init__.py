"""The board's screens: one for each step of a planner's day, in a shared frame."""
