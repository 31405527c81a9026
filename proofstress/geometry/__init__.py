"""Parametric shapes with named regions. Knows no load."""
