"""Lecture slides from a stored notebook: ``blocks`` reads it, ``deck`` chooses what each slide
shows, ``page`` writes that as HTML, and ``folder`` saves it with all that a browser needs."""

__all__: list[str] = []
