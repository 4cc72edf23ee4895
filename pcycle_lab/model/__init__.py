"""Plain data that knows no solver, file or Hydra: networks, designs, settings and results.

It uses nothing of the package but ``errors``.
"""
