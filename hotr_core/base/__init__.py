"""What every folder uses: errors, checks of values, threads, and the cache."""
