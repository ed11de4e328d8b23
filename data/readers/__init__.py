"""Readers of official files. Each returns plain arrays or frames, and estimates nothing."""
