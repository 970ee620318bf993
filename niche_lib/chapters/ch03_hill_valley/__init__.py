"""Chapter 3: hills and valleys, after Zhang, Huang, Lok and Lyu."""
