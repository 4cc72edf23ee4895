"""Dedicated path protection (1+1): each lightpath has a backup that it shares with none."""
