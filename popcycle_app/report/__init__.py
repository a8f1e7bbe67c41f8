"""The printed summary and exports."""
