"""The recognizer's networks, and their checkpoints."""
