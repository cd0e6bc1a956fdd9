"""Changing a plan that exists: `edits` makes the changes, and the others ask what they cost."""
