"""Elasticity, contact and linear algebra on scikit-fem. Knows no railway and no gmsh."""
