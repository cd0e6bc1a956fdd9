"""Limits on input: far above real use, so that a broken file cannot exhaust a machine."""

MOST_ORDERS = 100_000
MOST_FILE_BYTES = 50 * 2**20
MOST_UNPACKED_BYTES = 200 * 2**20
MOST_ROWS = 1_048_576
MOST_COLUMNS = 1_000
MOST_CARRIED_COLUMNS = 30
MOST_CELLS = 10_000_000
LONGEST_LINE = 100_000
LONGEST_TEXT = 500

DEEPEST_YAML = 20
MOST_YAML_VALUES = 2_500_000
MOST_ALIASED_VALUES = 1_000_000

MOST_FAMILIES = 2_000
MOST_REPLICATIONS = 2_000_000
MOST_SIMULATION_STEPS = 10**10
"""Replications × (orders + breakdowns)."""

YEARS_BEHIND = 10
YEARS_AHEAD = 100
"""How far a calendar reaches from its start."""

LONGEST_EXTRA_DAYS = 366
"""Of one extra shift, or one period of overtime."""
MOST_OFFERS = 100
"""Of overtime."""

LARGEST_HOURS = 1e9
SHORTEST_PROCESSING = 1e-6
LARGEST_NUMBER = 1e12
LARGEST_CV = 10

MOST_SWEEP_POINTS = 400
MOST_EXPERIMENT_ORDERS = 1_000
MOST_EXPERIMENT_SETS = 100_000

LEAST_CONFIDENCE = 0.01
MOST_CONFIDENCE = 0.999
"""A few thousand runs cannot show that a higher one is kept."""
