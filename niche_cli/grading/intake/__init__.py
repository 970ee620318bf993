"""Sorting a platform's export: which student sent each file, and where its answers are."""
