"""A voice's networks and its vocoder."""
