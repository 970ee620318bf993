"""The teacher's notebook, and the student's version that is made from it."""
