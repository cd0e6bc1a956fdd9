"""Planning: orders, penalties, rules, timing, search and bounds."""
