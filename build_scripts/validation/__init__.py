"""Published figures beside ours. `python -m build_scripts.validation` writes the page."""
