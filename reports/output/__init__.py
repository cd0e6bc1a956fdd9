"""The folder of results: which files it has, and how they get there safely."""
