"""The Data screen, with a tab for each question about a table."""
