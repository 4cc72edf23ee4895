"""Failure-independent path-protecting p-cycles: a backup is a stretch of a cycle."""
