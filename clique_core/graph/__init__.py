"""Graphs, bitsets, vertex orders and graph files."""
