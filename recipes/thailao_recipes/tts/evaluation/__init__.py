"""Scoring a voice: intelligibility, distance from recordings, and tones."""
