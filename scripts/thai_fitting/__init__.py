"""Fitting the Thai ranker and its confidence. `scripts/fit_thai_ranker.py` is the command."""
