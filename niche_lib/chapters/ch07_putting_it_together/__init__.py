"""Chapter 7: putting it together."""
