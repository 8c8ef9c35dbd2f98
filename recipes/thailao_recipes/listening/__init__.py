"""A blind listening test: the page that asks listeners, and the figures from their answers."""
