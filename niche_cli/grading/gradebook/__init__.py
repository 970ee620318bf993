"""upload.csv: the platform's own table, with the marks filled in."""
