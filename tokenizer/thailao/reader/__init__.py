"""From raw text to words and their syllables."""

from thailao.reader.reader import LatinPolicy, Reader, UnreadablePolicy

__all__ = ["LatinPolicy", "Reader", "UnreadablePolicy"]
