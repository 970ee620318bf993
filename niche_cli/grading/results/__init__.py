"""The results folder: saved.sqlite, grades.csv and the feedback pages."""
