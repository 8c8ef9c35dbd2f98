"""From text to the acoustic model's inputs."""
