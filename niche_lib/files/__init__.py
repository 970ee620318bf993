"""Reading tables as spreadsheets save them, and writing files so that none is half written."""

from niche_lib.files.tables import Table, parse_table
from niche_lib.files.writing import numbered_path, write_or_beside, write_whole

__all__ = ["Table", "numbered_path", "parse_table", "write_or_beside", "write_whole"]
