"""Chapter 5: counting peaks, after Hua, Wu and Tian."""
