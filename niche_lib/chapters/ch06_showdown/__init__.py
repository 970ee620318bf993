"""Chapter 6: the showdown."""
