"""Writes the small word lists that ship in the package, as samples of the gathered ones.

Run `scriptnet gather` first.
"""

from collections import defaultdict
from random import Random

from scriptnet.scripts import MAIN
from scriptnet.synthesis.assets import default_folder
from scriptnet.synthesis.fonts.gathering import LETTERS
from scriptnet.synthesis.vocabulary import SHIPPED_WORDS, letter_count

LONGEST = 9
A_LENGTH, A_LENGTH_FURTHER = 140, 35  # words of each number of letters


def main() -> None:
    for script in LETTERS:
        by_length = defaultdict(set)
        for path in (default_folder() / "words").glob(
            "Latn-*-eng.txt" if script == "Latn" else f"{script}-*.txt"
        ):
            for word in path.read_text("utf-8").lower().split():
                by_length[letter_count(word)].add(word)
        rng, count = Random(0), A_LENGTH if script in MAIN else A_LENGTH_FURTHER
        groups = [sorted(by_length[length]) for length in range(1, LONGEST + 1)]
        words = sorted(word for group in groups for word in rng.sample(group, min(count, len(group))))
        (SHIPPED_WORDS / f"{script}.txt").write_text("\n".join(words) + "\n", "utf-8")


if __name__ == "__main__":
    main()
