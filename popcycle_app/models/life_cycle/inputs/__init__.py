"""A file for each step of the life cycle declares its inputs, its state and its yearly series."""
