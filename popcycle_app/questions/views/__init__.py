"""The plots, tables and sentences of the longer answers about a table."""
