"""Many plans and simulations, side by side."""
