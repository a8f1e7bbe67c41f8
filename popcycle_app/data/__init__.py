"""From a table of counts to a fitted scenario: reading, reconstruction and fitting."""
