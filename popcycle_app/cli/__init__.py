"""The `popcycle` command."""
