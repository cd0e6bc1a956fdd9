"""The one reader of tables, for orders, schedules and actuals.

`sheets` gives a file's rows, `locate` finds the header and picks the columns, and `table` reads
each column's values and gathers the faults.
"""
