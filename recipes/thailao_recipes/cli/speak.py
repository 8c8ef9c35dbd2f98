"""`thailao speak`."""

import json
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, TextIO

import typer

from thailao.errors import ThaiLaoError
from thailao.files import atomic_write
from thailao_recipes.cli import options
from thailao_recipes.cli.lines import input_lines

if TYPE_CHECKING:
    from thailao_recipes.tts import Speech, Voice


def speak(
    model: Annotated[str, typer.Argument(metavar="MODEL", help="A folder that thailao train wrote, or a hub name.")],
    text: options.Text = None,
    out: Annotated[Path | None, typer.Option("--out", metavar="FILE", help="The .wav or .flac file to write.")] = None,
    file: options.InputFile = None,
    speaker: Annotated[
        str | None, typer.Option("--speaker", metavar="NAME", help="Who speaks.  [default: each language's own]")
    ] = None,
    speed: Annotated[float, typer.Option("--speed", help="A multiple of the speaker's own, from 0.25 to 4.")] = 1.0,
    pitch: Annotated[float, typer.Option("--pitch", help="Semitones up or down, at most 12.")] = 0.0,
    alignment: Annotated[
        Path | None,
        typer.Option("--alignment", metavar="FILE", help="Write each syllable's times and pitch, as JSON lines."),
    ] = None,
    plot: Annotated[
        Path | None,
        typer.Option("--plot", metavar="FILE", help="Draw the first 30 seconds as .png, .svg or .pdf."),
    ] = None,
    list_speakers: Annotated[bool, typer.Option("--list-speakers", help="List the model's speakers and stop.")] = False,
    lang: options.Lang = None,
    lexicon: options.LexiconFile = None,
    unreadable: options.Unreadable = "warn",
    latin: Annotated[
        Literal["read", "drop", "error"], typer.Option("--latin", help="What to do with words in Latin letters.")
    ] = "read",
    encoding: options.Encoding = None,
    overwrite: options.Overwrite = False,
    vocoder: Annotated[
        str | None,
        typer.Option("--vocoder", metavar="MODEL", help="A trained vocoder, or world.  [default: the voice's own]"),
    ] = None,
    tones_of: Annotated[
        str | None,
        typer.Option("--tones-of", metavar="NAME|scheme", help="Use another speaker's tones, or the paper's."),
    ] = None,
) -> None:
    """Say Thai, Lao, mixed or romanized text with a trained voice.

    Examples:
      thailao speak runs/voice "ສະບາຍດີ" --out hello.wav --plot hello.png
      thailao speak runs/voice --file book.txt --out book.flac --speed 1.2
      thailao speak runs/voice "ສະບາຍດີ" --out hello.wav --tones-of scheme
    """
    if out is None and not list_speakers:
        raise ThaiLaoError("Name the audio file to write with --out FILE.wav.")
    paths = [path.resolve() for path in (out, alignment, plot, file, lexicon) if path]
    if len(set(paths)) < len(paths):
        raise ThaiLaoError("--out, --alignment, --plot, --file and --lexicon must all name different files.")

    from thailao_recipes.report.pictures import check_picture_name
    from thailao_recipes.tts import Voice
    from thailao_recipes.tts.speech import PLOT_SECONDS, join, write_audio

    voice = Voice(model, lexicon=lexicon, unreadable=unreadable, latin=latin, vocoder=vocoder)
    if out is None or list_speakers:
        _print_speakers(voice)
        return
    lines = input_lines(text, file, encoding)
    parts = voice.stream(lines, speaker=speaker, lang=lang, speed=speed, pitch=pitch, tones_of=tones_of)
    opening: list[Speech] = []
    with ExitStack() as stack:
        if alignment:
            temporary = stack.enter_context(atomic_write(alignment, overwrite=overwrite))
            parts = _logging_syllables(parts, stack.enter_context(temporary.open("w", encoding="utf-8")))
        if plot:
            check_picture_name(plot)
            picture = stack.enter_context(atomic_write(plot, overwrite=overwrite))
            parts = _keeping_first(parts, opening, PLOT_SECONDS)
        seconds = write_audio(out, parts, voice.sampling_rate, overwrite)
        if plot:
            join(opening).plot(picture, overwrite=True)
    print(f"Wrote {seconds:.1f} seconds of synthetic speech to {out}.", file=sys.stderr)


def _print_speakers(voice: "Voice") -> None:
    for name, languages in voice.speakers.items():
        default_for = [lang for lang, default in voice.default_speakers.items() if default == name]
        print(f"{name}\t{' '.join(languages)}" + (f"\tdefault for {' '.join(default_for)}" if default_for else ""))


def _logging_syllables(parts: Iterator["Speech"], file: TextIO) -> Iterator["Speech"]:
    from thailao_recipes.audio.rates import HOP_SECONDS

    elapsed = 0.0
    for part in parts:
        for syllable in part.alignment:
            hertz = part.pitch[round(syllable.start / HOP_SECONDS) : round(syllable.end / HOP_SECONDS)]
            timed = syllable.delayed(elapsed)
            details = {
                "phones": [phone._asdict() for phone in timed.phones],
                "pitch": hertz.astype(float).round(1).tolist(),
            }
            print(json.dumps({"format_version": 1} | asdict(timed) | details, ensure_ascii=False), file=file)
        elapsed += part.duration
        yield part


def _keeping_first(parts: Iterator["Speech"], kept: list["Speech"], seconds: float) -> Iterator["Speech"]:
    for part in parts:
        if seconds >= 0:
            kept.append(part)
        seconds -= part.duration
        yield part
