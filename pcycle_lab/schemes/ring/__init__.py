"""Rings: cycles that protect only their own spans. They share the problem of ``pcycle``."""
