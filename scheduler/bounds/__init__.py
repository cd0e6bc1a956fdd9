"""How good a plan is: a lower bound at any size (`prices`), and proofs (`proof`)."""
