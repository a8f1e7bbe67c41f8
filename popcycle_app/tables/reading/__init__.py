"""From a grid of cells to a Reading: where the table is, and what each column holds."""
