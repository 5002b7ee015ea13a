"""What to write: words of a script, numerals and punctuation."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from random import Random
from statistics import fmean

from fontTools import unicodedata as scripts_of
from fontTools.unicodedata import Scripts

from scriptnet.errors import UsageError
from scriptnet.synthesis.settings import Sources
from scriptnet.textfiles import read_text

# Small samples of the gathered lists, for where there are none.
SHIPPED_WORDS = Path(__file__).with_name("words")
DIGITS = "0123456789"
# Running text has far more short words than a word list has. Shares of 1, 2, 3... letters:
_LENGTHS = (5, 15, 21, 20, 15, 10, 7, 4, 3)
_DRAWS = (1, 1, 3, 8)  # a word is the most usual of so many
_NUMBERS = (
    *("#", "##", "##", "###", "####", "19##", "18##", "20##", "#.", "##.", "#.", "##,", "###,", "19##,"),
    *("(#)", "(##)", "#)", "##)", "[##]", "#.#", "#.##", "##.#", "##,###", "#,###", "##-##", "19##-##"),
    *("##%", "##/##", "#-#-19##", "##:##", "######", "(19##)", "###.", "19##.", "#;", "-##-", "###)."),
    *("(#)", "#", "##.##", "###.##", "#####", "##/##/20##", "##########", "#,##,###", "#/#", "(#)"),
)
_MARKS = (*'-–—:;;?!,.*=+/()[]&%“”‘’"', "...", ":-", ".”", "?”", "***", *("|", "||", "।", "॥") * 3)
_ENUMERATORS = ("(#)", "(#)", "#)", "#)", "#.", "[#]", "(#).", "#")
_ROMAN = ("i", "i", "ii", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii", "xiv", "xx")
# Greek and Cyrillic words made only of these are Latin words to the eye.
_LATIN_TWINS = frozenset("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧονАВЕКМНОРСТХаеорсухіјѕ")
_OPENING = (*"““‘(([-", '"', "'")
_CLOSING = (*",,,,,.....;:?!-)”’", ".”", "?”", "),", ").", "...", "—", '"', ":-", "]", "।", "।")

# Scripts with no open word list. Ol Chiki and Meetei Mayek are labels; the rest teach or measure Zzzz.
INVENTED = (
    "Olck", "Mtei", "Adlm", "Avst", "Bali", "Bamu", "Batk", "Brah", "Cakm", "Cans", "Cham",
    "Glag", "Java", "Kali", "Lepc", "Limb", "Mand", "Mong", "Nkoo", "Osma", "Phag", "Runr", "Samr",
    "Saur", "Shaw", "Sund", "Tale", "Talu", "Tavt", "Tfng", "Vaii", "Yiii",
)  # fmt: skip


class Vocabulary:
    """A script's words. Its alphabet is whatever they use, so a new script needs only a list."""

    def __init__(self, words: Iterable[str]) -> None:
        self.words = sorted(set(words))
        self.counts = Counter("".join(self.words))
        self.letters = [c for c, _ in self.counts.most_common() if unicodedata.category(c) in ("Lo", "Ll")]

    @cached_property
    def digits(self) -> str:
        """The script's own digits, if it has any."""
        name = re.split(" LETTER| CHARACTER", unicodedata.name(self.letters[0]))[0]
        prefix = "EXTENDED ARABIC-INDIC" if name == "ARABIC" else name
        try:
            zero = ord(unicodedata.lookup(f"{prefix} DIGIT ZERO"))
        except KeyError:
            return ""
        return "".join(chr(zero + value) for value in range(10))

    @cached_property
    def _by_length(self) -> list[list[str]]:
        groups: list[list[str]] = [[] for _ in _LENGTHS]
        for word in self.words:
            if 0 < (length := letter_count(word)) <= 14:
                groups[min(length, len(groups)) - 1].append(word)
        return groups

    @cached_property
    def _pairs(self) -> Counter[tuple[str, str]]:
        return Counter(pairwise(f" {' '.join(self.words)} "))

    def coverage(self, characters: frozenset[int]) -> float:
        """The share of this script's text that a font with these characters can set."""
        return sum(n for c, n in self.counts.items() if ord(c) in characters or c in "\u200c\u200d") / (
            self.counts.total()
        )

    @property
    def longest(self) -> int:
        return max(length for length, group in enumerate(self._by_length, 1) if group)

    def word(self, rng: Random, min_letters: int = 1) -> str:
        groups = self._by_length[min_letters - 1 :]
        weights = [
            share * bool(group) for share, group in zip(_LENGTHS[min_letters - 1 :], groups, strict=True)
        ]
        if not any(weights):
            raise UsageError(f"the word list has no word of {min_letters} letters or more")
        # A list has rare and borrowed words as often as everyday ones, whose letters follow commoner paths.
        word = max(rng.choices(rng.choices(groups, weights)[0], k=rng.choice(_DRAWS)), key=self._usualness)
        # Lists hold every word in capitals too, which text seldom does.
        cased = rng.choices((word.lower(), word.capitalize(), word.upper()), (74, 18, 8))[0]
        return word.lower() if _LATIN_TWINS.issuperset(cased) else cased

    def _usualness(self, word: str) -> float:
        return fmean(math.log(self._pairs[pair]) for pair in pairwise(f" {word} "))

    def enumerator(self, rng: Random) -> str:
        """The label of an item in a list: (a), iv) or a letter of another script."""
        latin = self.letters[0].isascii()
        label = rng.choice(_ROMAN) if latin and rng.random() < 0.6 else rng.choice(self.letters[:26])
        return rng.choice(_ENUMERATORS).replace("#", label.upper() if latin and rng.random() < 0.2 else label)


def letter_count(word: str) -> int:
    """Letters, not counting the signs that attach to them."""
    return sum(map(str.isalpha, word))


def invent_words(script: str, count: int = 6000) -> list[str]:
    """Random syllables from the script's Unicode letters and signs, some far commoner than others."""
    rng = Random(script)
    blocks = zip(pairwise(Scripts.RANGES), Scripts.VALUES, strict=False)
    own = [chr(code) for (start, end), name in blocks if name == script for code in range(start, end)]
    # The first letters of a block are the everyday ones, and the ones that fonts have.
    letters = [c for c in own if unicodedata.category(c) in ("Lo", "Ll")][:150]
    signs = [c for c in own if unicodedata.category(c)[0] == "M" and "VOWEL" in unicodedata.name(c)][:12]
    odds = [rng.lognormvariate(0, 0.8) / (1 + (place / 40) ** 4) for place in range(len(letters))]

    def syllable(letter: str) -> str:
        return letter + (rng.choice(signs) if signs and rng.random() < 0.45 else "")

    return ["".join(map(syllable, rng.choices(letters, odds, k=rng.randint(1, 8)))) for _ in range(count)]


def listed_scripts(sources: Sources) -> list[str]:
    listed = {
        path.name[:4] for folder in (sources.assets / "words", SHIPPED_WORDS) for path in folder.glob("*.txt")
    }
    return sorted({*listed, *INVENTED, *sources.word_lists})


def load_vocabulary(sources: Sources, script: str) -> Vocabulary:
    paths = sorted((sources.assets / "words").glob(f"{script}*.txt"))
    paths += [sources.word_lists[script]] if script in sources.word_lists else []
    if not paths and script in INVENTED:
        return Vocabulary(unicodedata.normalize("NFC", word) for word in invent_words(script))
    if not (paths := paths or list(SHIPPED_WORDS.glob(f"{script}.txt"))):
        raise UsageError(f"no word list for {script}; name one under sources.word_lists")
    words = (word for path in paths for word in read_text(path).split())
    if script == "Jpan":  # a word without kana is Han to the eye
        words = (word for word in words if any(scripts_of.script(c) in ("Hira", "Kana") for c in word))
    vocabulary = Vocabulary(unicodedata.normalize("NFC", word) for word in words)
    if not vocabulary.letters:
        raise UsageError(f"{paths[-1]} holds no words")
    return vocabulary


def number(rng: Random, digits: str = DIGITS) -> str:
    pattern = "".join(rng.choice(DIGITS) if c == "#" else c for c in rng.choice(_NUMBERS))
    if digits != DIGITS and rng.random() < 0.2:
        pattern = re.sub(r"\D", "।", pattern) + rng.choice(("", "।", "॥"))
    return pattern.translate(str.maketrans(DIGITS, digits))


def mark(rng: Random) -> str:
    return rng.choice(_MARKS)


def punctuate(rng: Random, word: str) -> str:
    opening = rng.choice(_OPENING) if rng.random() < 0.06 else ""
    return opening + word + (rng.choice(_CLOSING) if rng.random() < 0.2 else "")
