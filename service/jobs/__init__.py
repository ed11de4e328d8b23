"""Slow work in the background, on this machine or on Celery workers: see docs/deployment.md."""
