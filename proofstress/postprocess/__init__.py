"""Stress recovery, probes, convergence, comparison, plots and reports."""
