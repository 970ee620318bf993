"""The tasks of edition 1 of each sheet, so that an answered one keeps its marks.

A task that today's sheet still sets is imported. The others have only what decides a mark.
"""

from collections.abc import Mapping

from niche_lib.course import Question, Quiz, Rule

__all__ = ["conclusions"]


def conclusions(points: float, expected: Mapping[str, str | Rule]) -> Quiz:
    """The quiz that closes each sheet's experiment."""
    questions = [Question(key, value, "This is not right yet.") for key, value in expected.items()]
    return Quiz("conclusions", points=points, questions=questions)
