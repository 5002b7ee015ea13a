"""Lines of words, and what the later steps need to know of each."""

import numpy as np

from scriptnet.arrays import Floats, Ints, Mask
from scriptnet.ordering.geometry import Spans, chain_heads, firsts
from scriptnet.records import record


@record
class Lines:
    """`order` lists the words line by line, each line from one of `starts`."""

    order: Ints
    starts: Ints
    spans: Spans
    words: Ints  # how many
    lettered: Mask  # not figures alone
    first_word: Floats  # its length

    def of_words(self) -> Ints:
        """The line that each word is in."""
        lines = np.empty(len(self.order), int)
        lines[self.order] = np.arange(len(self.starts)).repeat(self.words)
        return lines


def measure(words: Spans, order: Ints, starts: Ints, lettered: Mask) -> Lines:
    words = words.take(order)
    length = words.right - words.left
    total = np.add.reduceat(length, starts)
    spans = Spans(
        np.minimum.reduceat(words.left, starts),
        np.maximum.reduceat(words.right, starts),
        np.add.reduceat(words.y * length, starts) / total,
        np.add.reduceat(words.height * length, starts) / total,
    )
    counts = np.concatenate((starts[1:], (len(order),))) - starts
    letters = np.add.reduceat(lettered[order] * length, starts) > total / 2
    return Lines(order, starts, spans, counts, letters, length[starts])


def linked(words: Spans, before: Ints, after: Ints, lettered: Mask) -> Lines:
    """The lines in which each word `before` is followed by the one `after`."""
    heads = chain_heads(len(words), before, after)
    order = np.lexsort((words.left + words.right, heads))
    return measure(words, order, firsts(heads[order]), lettered)
