"""The command-line front end."""

from dueline.cli.app import main

__all__ = ["main"]
