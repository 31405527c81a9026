"""From a declared model to converged quantities: supports, loads, refinement, error bars."""
