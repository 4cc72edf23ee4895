"""Span restoration: the units of a cut span go round it through a pool of spare units."""
