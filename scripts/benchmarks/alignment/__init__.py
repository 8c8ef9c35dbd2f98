"""How well `prepare --recognizer` finds wrong labels and cuts long recordings."""
