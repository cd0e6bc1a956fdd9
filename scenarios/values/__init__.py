"""Single values as people write them. Faults are ValueErrors."""
