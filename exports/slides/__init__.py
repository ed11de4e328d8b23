"""The parts of a PowerPoint slide."""
