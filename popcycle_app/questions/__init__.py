"""Everything that a user can ask of a table or of a scenario."""
