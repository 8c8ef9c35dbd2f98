"""`prepare --recognizer`: a first pass that holds every row against its audio, and cuts long recordings."""
