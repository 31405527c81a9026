"""What is done with several runs, or with a run that is stored."""
