"""When a new order can be promised, and what each date costs the other orders.

Read `method` first. `candidates` puts the order into the plan in many ways, `pricing` runs each to
find its date and price, and `front` keeps those that no other beats on both.
"""
