"""From clips to aligned segments, sorted by speaker."""
