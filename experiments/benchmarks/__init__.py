"""The parts of the benchmark. Each adds its measurements to ``rows``, and yields its findings."""
