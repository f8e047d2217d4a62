"""Recordings as files: read as people save them, and written without losing anything."""
