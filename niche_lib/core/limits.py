"""The sizes past which a search is refused."""

__all__ = ["MAX_DIMS", "MAX_POPULATION", "MAX_RECORDED_EVALS"]

MAX_DIMS = 100  # variables
MAX_POPULATION = 5_000  # points that a method moves at once
MAX_RECORDED_EVALS = 2_500_000  # with ``record=True``, which keeps every step in memory
