"""What users type and save: case files, overrides and claims. Knows no kind of case."""
