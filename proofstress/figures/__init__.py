"""What is drawn, and the back ends that draw it."""
