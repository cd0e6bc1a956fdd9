"""The scenario file: its YAML, its overrides, and the keys that it may have."""
