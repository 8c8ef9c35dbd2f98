"""From clips to a recognizer's inputs and targets."""
