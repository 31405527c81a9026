"""HTML, PDF and Word, and the folder of output."""
