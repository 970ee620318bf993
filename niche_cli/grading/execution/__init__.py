"""The student's code and the master's tests, run in a kernel under limits."""
