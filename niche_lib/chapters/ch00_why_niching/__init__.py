"""Chapter 0: why find every peak?"""
