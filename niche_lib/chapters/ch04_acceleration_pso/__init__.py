"""Chapter 4: acceleration PSO, after Qiang and Gao."""
