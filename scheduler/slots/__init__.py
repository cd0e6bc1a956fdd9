"""The planner's arithmetic of the line, on the records that its kernels share.

`records` defines them and `convert` makes them. An order has a convex cost of its start (`costs`),
consecutive orders keep a least distance (`spacing`), and a group is a rigid block (`groups`).
Fines and the wall clock add jumps to that cost (`jumps`).
"""
