"""Formulas that print themselves, ISO 286 and materials. Knows no mesh."""
