"""Random streams, blocks of iterations, threads, canceling and summaries."""
