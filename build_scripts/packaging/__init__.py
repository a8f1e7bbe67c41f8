"""The program that users double-click. `python -m build_scripts.packaging` builds it."""
