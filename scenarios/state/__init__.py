"""A scenario's `state`: from the floor's reports and the previous plan to where planning starts."""
