"""Recipes that use the shared tokens: datasets, recognition, synthesis and the transfer study."""

import thailao.moves  # noqa: F401  Released imports keep working.
