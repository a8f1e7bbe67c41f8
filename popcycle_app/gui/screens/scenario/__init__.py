"""The original PopCycle's four screens, for any model."""
