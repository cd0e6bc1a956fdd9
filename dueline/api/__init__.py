"""The Python front end. `dueline` exports its public names."""
