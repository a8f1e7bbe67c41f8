"""The adult-to-adult model of harvest rules and extinction risk."""
