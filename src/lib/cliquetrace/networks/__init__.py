"""Distributions, populations (ensembles of networks), single networks and file readers."""
