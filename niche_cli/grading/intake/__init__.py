"""Whose each file of an export is, and where the answers stand in it."""
