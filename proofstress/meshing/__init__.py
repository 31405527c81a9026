"""Geometry in, graded second-order mesh out."""
