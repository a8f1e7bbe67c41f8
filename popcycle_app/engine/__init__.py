"""Random streams, blocks of iterations, threads, cancelling and summaries."""
