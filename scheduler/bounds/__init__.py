"""How good a plan is. `certifier` is the way in.

`prices` bounds the optimum at any size. `paths` does so more tightly for hundreds of orders, with
changeovers and groups. `proof` settles it for dozens.
"""
