"""Running scenarios: links, results, the cache and background jobs."""
