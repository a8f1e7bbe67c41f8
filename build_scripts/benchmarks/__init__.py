"""Speed and memory beside their targets. See docs/performance.md."""
