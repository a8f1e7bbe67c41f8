"""The Explore screen, with a tab for each question about a scenario."""
