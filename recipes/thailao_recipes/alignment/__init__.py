"""Placing a text's sounds on its audio."""
