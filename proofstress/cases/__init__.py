"""The kinds of case, each of which joins the other stages, and the bundled examples."""
