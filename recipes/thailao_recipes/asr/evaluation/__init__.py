"""Scoring a recognizer, or another system's transcripts."""
