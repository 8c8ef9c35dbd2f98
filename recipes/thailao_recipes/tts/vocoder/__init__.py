"""From frames to a waveform: WORLD, and a neural vocoder that is trained as a task of its own."""
