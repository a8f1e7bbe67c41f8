"""From counts by return year to recruits by brood year."""
