"""Chapter 2: the sequential niche technique, after Boryczka and Kłosowicz."""
