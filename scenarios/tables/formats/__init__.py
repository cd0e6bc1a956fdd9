"""The rows of a file, whatever its format. `detect` is the way in."""
