"""What a voice's model card says about it."""

import html

from thailao.scheme.inventory import LANGUAGE_NAMES
from thailao_recipes.tts.config import TtsConfig
from thailao_recipes.tts.data.speakers import Speakers

NOT_RATED = "No listener has rated the voices."


def describe_voice(config: TtsConfig, speakers: Speakers) -> str:
    rows = [
        f"| {_as_text(speaker.name)} "
        f"| {', '.join(f'{LANGUAGE_NAMES[lang]} {seconds / 60:.1f}' for lang, seconds in speaker.seconds.items())} "
        f"| {speaker.pitch:.0f} Hz "
        f"| {', '.join(LANGUAGE_NAMES[lang] for lang, name in speakers.defaults.items() if name == speaker.name)} |"
        for speaker in speakers.members
    ]
    return "\n".join([
        f"# A {' and '.join(LANGUAGE_NAMES[lang] for lang in speakers.defaults)} voice",
        "",
        "A non-autoregressive model that predicts durations, pitch and spectra for the WORLD vocoder at "
        f"{config.audio.sampling_rate} Hz. Its tone mode is `{config.tones}`. {NOT_RATED} It imitates the people "
        "who were recorded, so use it only as they have agreed.",
        "",
        "```", 'thailao speak THIS_FOLDER "ສະບາຍດີ" --out hello.wav', "```",
        "",
        "| speaker | minutes of speech | median pitch | default for |", "|---|---|---|---|", *rows,
    ])  # fmt: skip


def _as_text(name: str) -> str:
    return "".join(f"\\{letter}" if letter in "\\|[]`*" else letter for letter in html.escape(" ".join(name.split())))
