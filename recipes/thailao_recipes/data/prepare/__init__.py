"""`thailao prepare`: corpora in, one Parquet dataset out."""

from thailao_recipes.data.prepare.options import PrepareOptions
from thailao_recipes.data.prepare.run import dry_run, prepare
from thailao_recipes.data.prepare.summary import Summary

__all__ = ["PrepareOptions", "Summary", "dry_run", "prepare"]
