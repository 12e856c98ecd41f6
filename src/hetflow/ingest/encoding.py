"""Bytes as text. Where the file does not say its encoding, the one that gives the likeliest words is taken."""

import codecs
import re
import unicodedata

from hetflow.model import Notice, Refusal
from hetflow.model.notice import Fix

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "àâæçéèêëîïôœùûüÿ äöüß áéíñóúü áàâãçéêíóôõúü àèéìòóùíïç æøåé åäöéšž áéíóúýðþæö"
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": "áčďéěíňóřšťúůýž ąćęłńóśźż áéíóöőúüű čćđšž ăâîşţ áäčďéíĺľňóôŕšťúýž äöüß",
    "cp1254": "çğıi̇öşüâî",
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž äöõüšž",
    "cp1251": "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґ",
    "cp1253": "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋΐ",
}
"""By code page, in order of preference, the letters beyond ASCII of each language that it serves."""
_EVERYDAY = {
    "cp949": ("euc_kr", b"\xa1\xa1", b"\xa3\xfe", b"\xb0\xa1", b"\xc8\xfe"),
    "gb18030": ("gb2312", b"\xa1\xa1", b"\xa3\xfe", b"\xb0\xa1", b"\xd7\xfe"),
    "cp932": ("shift_jis", b"\x81\x40", b"\x83\x96", b"\x88\x9f", b"\x98\x72"),
    "big5": ("big5", b"\xa1\x40", b"\xa2\xfe", b"\xa4\x40", b"\xc6\x7e"),
}
"""Each national standard keeps its signs in one range of codes, and its everyday characters in another."""
_SURNAMES = "王李张刘陈杨黄赵吴周張劉陳楊黃趙吳林김이박최정강조윤장임"
_SIGNS = "\xa0±–—‘’“”´°µ²³½¼¾×·•…†‡§®©™€£«»ºª≤≥−№"
_UNUSUAL = re.compile(
    r"iæ\b|\bè\w|[aeiou]ø|ø[aeiouí]|è[aeiouík]|[aei]è\b|[ìù]\w|ñ[^aeiouáéíóú]|[ðþý]|õ(?!e)|ã(?![oe]|\b)|[ií]ò"
    r"|\wº\w|\bº\w|[^\W\d][³¾£][a-z]|[a-z]{4}³|\b[³£][a-z]|[a-z]{2}’[aeo]|[a-z][‡†—–ˆ•…™][a-z]{1,2}\b|\bœ[^iu]"
)
"""Rare in Western words, but what Central European, Turkish and Macintosh letters become when read as those."""
_WORD = re.compile(rb"[A-Za-z]*[\x80-\xff][\x40-\x7b\x7d-\xff]*")
_SAMPLE = 1_000_000


def decode(data: bytes, encoding: str | None) -> tuple[str, tuple[str, ...], tuple[Notice, ...]]:
    """The text, a note if its encoding had to be guessed, and a warning if the guess may be wrong."""
    known = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:400]
    if not known and head.count(0) > len(head) / 4:
        known = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return data.decode(known or "utf-8"), (), ()
    except (UnicodeError, LookupError):
        if known:
            raise Refusal(f"the file cannot be read as {known} text. Save it again as CSV UTF-8.") from None
    words = list(dict.fromkeys(word[:80] for word in _WORD.findall(data[:_SAMPLE])))[:300]
    oddness = {name: sum(_oddness(word, name) for word in words) for name in (*_ALPHABETS, *_EVERYDAY)}
    ranked = sorted(oddness, key=oddness.__getitem__)
    if _is_damaged_utf8(data):
        ranked.insert(0, "utf-8")
    elif not oddness["cp1252"]:
        ranked, words = ["cp1252"], []
    note = f"The text is not valid UTF-8, and was read as {ranked[0]}. If letters look wrong, set `encoding`."
    return data.decode(ranked[0], errors="replace"), (note,), (_doubt(words, ranked),) if words else ()


def _is_damaged_utf8(data: bytes) -> bool:
    text = data[:_SAMPLE].decode("utf-8", errors="replace")
    return len(re.findall("[^\x00-\x7f]", text)) >= 2 * text.count("\ufffd")


def _oddness(word: bytes, encoding: str) -> float:
    text = word.decode(encoding, errors="replace")
    if encoding in _EVERYDAY:
        rare = sum(not _is_everyday(c, encoding) for c in text if not c.isascii())
        glued = re.search(r"[A-Za-z][^\x00-\x7f][a-z]|[a-z][^\x00-\x7f]$|^[^\x00-\x7f][a-z]", text)
        return 3 * (rare + text.count("\ufffd") + bool(glued)) + (0 if text[0] in _SURNAMES else 0.5)
    odd = sum(not (c.isascii() or c.isalpha() or c in _SIGNS) for c in text) * 3
    odd += 2 * len(re.findall(r"[^\x00-\x7f\xa0]{2}", text)) * any(c in _SIGNS[1:] for c in text[1:-1])
    odd += bool(_UNUSUAL.search(text.lower()))
    letters = re.findall(f"[^\\W\\d_{_SIGNS}]+", text)
    return odd + sum(_odd_letters(one, encoding) for one in letters if not one.isascii())


def _odd_letters(word: str, encoding: str) -> float:
    own = [c for c in word.lower() if not c.isascii()]
    foreign = min(sum(c not in alphabet for c in own) for alphabet in _ALPHABETS[encoding].split())
    capital = any(c.isupper() and not c.isascii() for c in word[1:]) and not word.isupper()
    small = word[0].islower() and not word[0].isascii() and word[1:2].isupper()
    if encoding in ("cp1251", "cp1253"):
        unaccented = encoding == "cp1253" and unicodedata.is_normalized("NFD", word)
        unlike = 3 * (len(own) < len(word)) + (len(word) < 3) + unaccented
    else:
        unlike = len(own) * (len(own) == len(word) and word not in "àéèÀÉÁÅÖØÜÓ") + bool(
            re.search(r"[^\x00-\x7f]{4}", word)
        )
    return 2 * (foreign + capital + small) + unlike


def _is_everyday(character: str, encoding: str) -> bool:
    standard, first_sign, last_sign, first, last = _EVERYDAY[encoding]
    code = character.encode(standard, errors="ignore")
    return len(code) == 2 and (first_sign <= code <= last_sign or first <= code <= last)


def _doubt(words: list[bytes], ranked: list[str]) -> Notice:
    def spellings(word: bytes) -> dict[str, str]:
        found: dict[str, str] = {}
        for name in dict.fromkeys((*ranked[:3], "cp1252")):
            text = word.decode(name, errors="replace")
            if not found or (text.isprintable() and "\ufffd" not in text):
                found.setdefault(text, name)
        return found

    def telling(word: bytes) -> tuple[bool, bool, int]:
        damaged = "\ufffd" in word.decode(ranked[0], errors="replace")
        return damaged, _oddness(word, "cp1252") > 0, len(spellings(word))

    (read, guess), *others = spellings(max(words, key=telling)).items()
    fixes = [Fix.setting(f'read it as "{text}"', "encoding", name) for text, name in others]
    if guess == "utf-8":
        advice = "Correct the marked letters, and save the file as CSV UTF-8."
    else:
        advice = "Saving the file as CSV UTF-8 settles it."
        fixes.append(Fix.setting("keep it as it is read", "encoding", guess))
    return Notice(
        "encoding-guessed",
        f'The file does not say how its letters are stored. It was read as {guess}, which gives "{read}". {advice}',
        fixes=tuple(fixes),
    )
