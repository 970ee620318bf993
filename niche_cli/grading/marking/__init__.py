"""A mark and its reason for each task, and the marks that the teacher enters."""
