"""What a transcript holds that nobody said: emoji, markup, speaker labels, and tags for sounds or missing speech."""

import re
from dataclasses import dataclass
from typing import Literal, get_args

from thailao_recipes.data.annotation_kinds import Annotation

AnnotationPolicy = Literal["remove", "remove-all", "skip", "read"]
POLICIES: tuple[AnnotationPolicy, ...] = get_args(AnnotationPolicy)

# Many corpora have nothing else, and so never load the patterns of annotation_search.
_PLAIN_TEXT = re.compile(r"[\u0e00-\u0eff\u200b0-9 .,!?/'\"-]*")


@dataclass(frozen=True)
class CleanedTranscript:
    spoken: str  # what to read for the label
    annotations: tuple[Annotation, ...] = ()  # all that was left out of `spoken`
    skip_reason: Literal["missing speech", "annotation"] | None = None
    skip_detail: str = ""

    @property
    def maybe_said(self) -> list[str]:
        """What was left out of the label, though it may be said."""
        return [annotation.text for annotation in self.annotations if annotation.is_guess]

    @property
    def maybe_unsaid(self) -> list[str]:
        """What stays in the label, though it may not be said: words in brackets, or a long name before a colon."""
        if _PLAIN_TEXT.fullmatch(self.spoken):
            return []
        from thailao_recipes.data.annotation_search import doubtful_parts

        return doubtful_parts(self.spoken)


def clean_transcript(text: str, policy: AnnotationPolicy = "remove", speaker: str = "") -> CleanedTranscript:
    """Take the annotations out of a transcript. `speaker` is the row's, whose name is surely a label."""
    if policy == "read" or _PLAIN_TEXT.fullmatch(text):
        return CleanedTranscript(text)
    from thailao_recipes.data.annotation_search import without_annotations

    spoken, annotations = without_annotations(text, speaker)
    if not annotations:
        return CleanedTranscript(text)
    missing = [annotation.text for annotation in annotations if annotation.kind == "missing speech"]
    if missing and policy != "remove-all":
        detail = f"{missing[0][:60]} marks speech that the text lacks. --annotations remove-all keeps such rows."
        return CleanedTranscript(spoken, annotations, "missing speech", detail)
    if policy == "skip":
        detail = f"It holds {annotations[0].text[:60]}, and --annotations is skip."
        return CleanedTranscript(spoken, annotations, "annotation", detail)
    return CleanedTranscript(spoken, annotations)
