"""The blocks of the manual that are made from saved runs. ``build_tables.py`` puts them in place."""
