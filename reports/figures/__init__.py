"""Figures. Each draws on the matplotlib axes that it is given."""
