"""From a Reading to one stock's checked counts."""
