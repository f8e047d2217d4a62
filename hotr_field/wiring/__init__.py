"""Is it wired right? Each gauge's first harmonic against the model's, before any verdict."""
