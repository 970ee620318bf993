"""What belongs to one chapter, in a folder named after its notebook.

A folder holds ``figures.py``, the chapter's pictures and widgets, and ``tasks.py``, the checks of
its exercise sheet. A chapter on a paper also has ``claims.py``, which ``reproduce`` runs.
``edition1`` lists the checks of the first sheets, which students may still hold.
"""

from niche_lib.course import load_sheet

__all__ = ["load_sheet"]
