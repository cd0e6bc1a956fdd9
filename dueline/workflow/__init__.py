"""The steps that every front end takes: from a file to a plan, a result and a report."""
