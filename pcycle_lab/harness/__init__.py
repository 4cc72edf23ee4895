"""Sweeps: from settings on the command line to stored rows and designs."""
