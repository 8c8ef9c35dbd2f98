"""Audio files, waveforms, spectrograms, F0 and the WORLD vocoder."""
