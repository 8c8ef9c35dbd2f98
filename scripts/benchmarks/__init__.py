"""Every published figure of speed and accuracy comes from one of these."""
