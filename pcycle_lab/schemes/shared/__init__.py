"""Shared path protection: backups share the spare units that no one failure needs twice."""
