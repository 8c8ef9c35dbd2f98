"""The benchmark of the reader (G2P)."""
