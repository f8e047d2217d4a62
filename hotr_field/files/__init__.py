"""The edge: model files, recordings and the cache."""
