"""The tone box that is measured from a voice's synthesis, with its own tones and with each that it can borrow.

python -m scripts.benchmarks.borrowed_tones MODEL DATASET
"""

import argparse

from thailao_recipes.audio.io import resample
from thailao_recipes.audio.rates import SAMPLING_RATE
from thailao_recipes.data.prepared import PreparedDataset
from thailao_recipes.data.synthetic.planted import PlantedClip
from thailao_recipes.tones.cells import gedney_name
from thailao_recipes.tones.survey import measure_tones
from thailao_recipes.tts import Voice


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model")
    parser.add_argument("dataset")
    parser.add_argument("--split", default="test", help="whose sentences are said")
    arguments = parser.parse_args()

    voice = Voice(arguments.model)
    dataset = PreparedDataset(arguments.dataset)
    sentences = dataset.clips(arguments.split)
    lang = sentences[0].lang
    clips = []
    for lender in [*(name for name, languages in voice.speakers.items() if lang in languages), "scheme"]:
        for clip in sentences:
            speech = voice.speak(clip.text, lang=lang, tones_of=lender)
            samples = resample(speech.samples, speech.sampling_rate, SAMPLING_RATE)
            clips.append(PlantedClip(f"{lender} {clip.id}", clip.text, lang, lender, clip.syllables, samples))

    print(f"In the voice {voice.default_speakers[lang]}:\n")
    print("| tones of | median F0 | fits the scheme | why | tones |\n|---|---|---|---|---|")
    for lender, measured in measure_tones(clips, lexicon=dataset.lexicon).speakers.items():
        box = measured.box
        shapes = ", ".join(f"{gedney_name(cells)} {shape.chao}" for cells, shape in (box.tones or box.blocks).items())
        print(f"| {lender} | {measured.median_hertz or 0:.0f} Hz | {box.fits_scheme} | {box.reason} | {shapes} |")


if __name__ == "__main__":
    main()
