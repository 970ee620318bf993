"""A module for each subcommand of ``niche``, with its ``add_arguments`` and ``run``."""
