"""Comparing words without regard to case, accents, spaces or punctuation."""

import difflib
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import TypeVar

T = TypeVar("T")


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """`Duración (días)` gives `duraciondias`."""
    return "".join(c for c in unicodedata.normalize("NFKD", text).casefold() if c.isalnum())


def folded(text: str) -> str:
    """A name in any letter case and spacing. Unlike `key`, it keeps `1.11` and `11.1` apart."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def vocabulary(spellings: Mapping[T, str]) -> dict[str, T]:
    """The meaning of each key, from lists of spellings with commas between them."""
    return {key(word): meaning for meaning, words in spellings.items() for word in words.split(",")}


def suggestion(word: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(word, list(known), 1, 0.75)
    return f" (did you mean {close[0]}?)" if close else ""


def quoted(text: str) -> str:
    return repr(text if len(text) <= 60 else f"{text[:60]}...")


_NOTHING = vocabulary({None: ",none,na,nil,null,ninguno,ninguna"})


def means_nothing(text: str) -> bool:
    """True for `-`, `n/a` and the like."""
    return key(text) in _NOTHING and not text.startswith("#") and "?" not in text
