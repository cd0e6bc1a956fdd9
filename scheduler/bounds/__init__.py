"""How good a plan is: a lower bound for any size (`prices`), and a proof for small ones (`proof`)."""
