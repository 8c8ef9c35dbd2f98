"""How often `thailao tones` is right, and how many minutes it needs.

    python -m scripts.benchmarks.tones               synthetic voices with planted boxes
    python -m scripts.benchmarks.tones DATASET...    random samples of each real speaker with three minutes or more

Each entry counts the verdicts yes / unknown / no.
"""

import argparse
import random
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from thailao.scheme.inventory import Language
from thailao_recipes.data.prepared import PreparedDataset
from thailao_recipes.data.synthetic.planted import PlantedVoice, planted_syllables
from thailao_recipes.tones.box import ToneBox, tone_box
from thailao_recipes.tones.cells import SpokenClip
from thailao_recipes.tones.sampling import sample_clips, tally_speakers
from thailao_recipes.tones.syllables import SyllablePitch, measure_syllables

PLANTED: list[tuple[Language, dict[str, str]]] = [
    ("lo", {}),
    ("th", {}),
    ("lo", {"A4": "52"}),
    ("lo", {"A3": "35"}),
    ("lo", {"DL4": "31"}),
    ("lo", {"DS123": "33"}),
    ("lo", {"A23": "33"}),
    ("lo", {"C1": "42", "DL123": "42"}),
    ("th", {"B4": "21"}),
    ("th", {"A1": "33"}),
]
PLANTED_MINUTES = (0.5, 1, 2, 5)
SENTENCES_IN_MINUTE = 30
REAL_MINUTES = (1, 2, 3, 5, 10)
MOST_MINUTES = 20
FEWEST_MINUTES = 3


def planted(draws: int, seed: int) -> None:
    """The statistics alone: the contours go in as they were planted, with their noise."""
    print_header("changes to the scheme's box", [f"{minutes} min" for minutes in PLANTED_MINUTES])
    for lang, changes in PLANTED:
        voice = PlantedVoice("voice", lang, changes)
        row = [f"{lang}: " + (", ".join(f"{cells} = {value}" for cells, value in changes.items()) or "none")]
        for minutes in PLANTED_MINUTES:
            sentences = round(minutes * SENTENCES_IN_MINUTE)
            samples = [planted_syllables(voice, sentences, seed + draw) for draw in range(draws)]
            row.append(count_verdicts(tone_box(sample, lang) for sample in samples))
        print_row(row)


def real(paths: Sequence[Path], draws: int, seed: int) -> None:
    """Each dataset is aligned once, and the samples are drawn from its aligned clips."""
    print_header("speaker (minutes)", [*(f"{minutes} min" for minutes in REAL_MINUTES), "all"])
    chance = random.Random(seed)
    for path in paths:
        dataset = PreparedDataset(path)
        clips = [clip for split in dataset.splits for clip in dataset.iter_clips(split) if clip.duration]
        tallies = {name: tally for name, tally in tally_speakers(clips).items() if tally.seconds >= 60 * FEWEST_MINUTES}
        samples = sample_clips(clips, tallies, MOST_MINUTES, hours=10)
        pitches = measure_syllables(list(samples.values()), dataset.lexicon)
        for (speaker, own_clips), pitch in zip(samples.items(), pitches, strict=True):
            available = sum(clip.duration for clip in own_clips) / 60
            row = [f"{speaker.name} ({available:.1f})"]
            for minutes in REAL_MINUTES:
                if minutes >= available:
                    row.append("")
                    continue
                drawn = [draw_sample(own_clips, pitch.syllables, minutes, chance) for _ in range(draws)]
                row.append(count_verdicts(tone_box(sample, speaker.lang) for sample in drawn))
            print_row([*row, count_verdicts([tone_box(pitch.syllables, speaker.lang)])])


def draw_sample(
    clips: Sequence[SpokenClip], syllables: Sequence[SyllablePitch], minutes: float, chance: random.Random
) -> list[SyllablePitch]:
    chosen = set()
    seconds = 0.0
    for clip in chance.sample(clips, len(clips)):
        if seconds < 60 * minutes:
            chosen.add(clip.id)
            seconds += clip.duration
    return [syllable for syllable in syllables if syllable.clip_id in chosen]


def count_verdicts(boxes: Iterable[ToneBox]) -> str:
    counts = Counter(box.fits_scheme for box in boxes)
    return f"{counts[True]} / {counts[None]} / {counts[False]}"


def print_header(subject: str, columns: Sequence[str]) -> None:
    print_row([subject, *columns])
    print_row(["---"] * (1 + len(columns)))


def print_row(cells: Sequence[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("datasets", nargs="*", type=Path)
    parser.add_argument("--draws", type=int, default=20)
    parser.add_argument("--seed", type=int, default=100)
    arguments = parser.parse_args()
    if arguments.datasets:
        real(arguments.datasets, arguments.draws, arguments.seed)
    else:
        planted(arguments.draws, arguments.seed)


if __name__ == "__main__":
    main()
