"""The stored format, the comparison of hand with FEM, the checks and the gate."""
