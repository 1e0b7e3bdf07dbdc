"""Clique searches, reductions and heuristics. Nothing here knows about biology."""
