"""Scores methods on labelled images: one method as users run it, or all of them on the same crops."""

SCHEMA = 1
# These methods were taught to answer Zzzz for other scripts. For the rest, Zzzz is a refusal to answer.
TAUGHT_OTHERS = ("cnn", "ensemble")
