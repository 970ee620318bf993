"""Exercises: ``load_sheet`` for students, and the parts of a task for those who write one."""

from niche_lib.course.catalogue import load_sheet
from niche_lib.course.challenge import Challenge
from niche_lib.course.compare import close, same_groups, same_items
from niche_lib.course.experiment import Experiment
from niche_lib.course.quiz import Measured, Question, Quiz, seal
from niche_lib.course.sheet import Sheet
from niche_lib.course.tasks import Case, Code, Rule
from niche_lib.course.written import Written

__all__ = [
    "Case",
    "Challenge",
    "Code",
    "Experiment",
    "Measured",
    "Question",
    "Quiz",
    "Rule",
    "Sheet",
    "Written",
    "close",
    "load_sheet",
    "same_groups",
    "same_items",
    "seal",
]
