"""What is open, what has been worked out from it, and what is remembered between runs."""
