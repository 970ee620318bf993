"""Chapter 8: your own problem."""
