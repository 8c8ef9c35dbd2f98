"""Every sampling rate and frame rate, in one place."""

SAMPLING_RATE = 16_000  # of a recognizer's audio, and of a prepared dataset by default
HOP_SECONDS = 0.01  # between frames of a spectrogram, an F0 track or the vocoder
HOP_LENGTH = round(SAMPLING_RATE * HOP_SECONDS)  # the same in samples
N_FFT = 400  # samples in one spectrogram window
ENCODER_FRAME_SECONDS = 2 * HOP_SECONDS  # between a recognizer's outputs
