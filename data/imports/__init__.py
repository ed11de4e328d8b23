"""Users' own files, made into baselines: see docs/imports.md."""
