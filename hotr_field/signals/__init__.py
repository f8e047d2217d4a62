"""From samples to a summary of their harmonics and noise. Nothing here knows of cracks."""
