"""The few measures that all steps share. A step adds one of its own only where none of these will do."""

# Lengths, in letter heights.
SPECK = 0.15  # the dot of an i is larger
SIGN = 0.4  # dots, accents, dashes and rules are lower
SHORT = 0.7  # a letter with no ascender is still this high
TALL = 1.5  # and one with an ascender or a sign, up to this
TOWERING = 2.3  # no mark of one line is higher
SMALLEST_LETTER = 4  # but this is in pixels: nothing lower has a shape

# The share of its box that a mark's ink fills.
EMPTY = 0.08  # frames and drawings fill less
DENSE = 0.2  # grids and tangled pen strokes fill less
HEAVY = 0.4  # letters fill less, unless they are bold or blurred
SOLID = 0.7  # bars and blots fill more

# The strokes that a row of pixels meets, on average.
CURVED = 1.25  # in a letter, unlike a bar or a blot
WORDY = 2.5  # in even a short word
TANGLED = 4  # for each pixel of a mark's length; with more it is a crowd of specks

# Shares, where a step takes a vote and the exact figure matters little.
LITTLE = 0.1
SOME = 0.25
MOST = 0.6
NEARLY_ALL = 0.8
MARKEDLY = 1.5  # the ratio from which two sizes differ by more than chance
