"""Chapter 1: species-based PSO, after Li."""
