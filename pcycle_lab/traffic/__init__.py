"""Demands: how many lightpaths go from each node to each other.

``demands`` has the ``Traffic`` protocol and the one way from any traffic to checked lightpaths.
``patterns`` generates traffic, and ``given`` takes the user's. The package uses only ``model``.
"""
