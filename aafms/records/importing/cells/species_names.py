"""Species, under the names and abbreviations that agencies use."""

import re

_NAMES = {
    "chinook": "king kings chin chnk chk",
    "sockeye": "reds sock sox",
    "coho": "silver silvers",
    "chum": "chums keta",
    "pink": "pinks humpy humpies",
    "steelhead": "stlhd sthd sth",
    "lamprey": "lmpry",
    **dict.fromkeys(["trout", "char", "shad", "kokanee", "eulachon", "sheefish"], ""),
}
# These mean a species only to someone who is looking for one. The numbers are ADF&G's codes.
_CODES = {
    "chinook": "ck cn 410",
    "sockeye": "red sk so soc 420",
    "coho": "co coh 430",
    "pink": "pk pnk 440",
    "chum": "dog dogs cm chm 450",
    "steelhead": "sh st stl",
}
_USUAL = {
    word: name
    for names in (_NAMES, _CODES)
    for name, others in names.items()
    for word in (name, *others.split())
}
SPECIES = re.compile(rf"\b({'|'.join(' '.join([*_NAMES, *_NAMES.values()]).split())})\b", re.I)


def species_words(text: str) -> list[str]:
    """The words of a name or heading, with each species under its usual name."""
    words = re.findall(r"[^\W_]+", text.casefold())
    return [_USUAL.get(word, word) for word in words if word != "salmon"]
