"""Tone contours as they are measured from speech."""
