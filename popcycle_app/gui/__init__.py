"""The window and its screens. No arithmetic on fish."""
