"""The names in a ZIP file as their maker meant them. Older programs do not say their encoding."""

import struct
import unicodedata
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise
from zipfile import ZipInfo

UTF_8, UNICODE_PATH = 1 << 11, 0x7075  # a flag, and the number of an extra field
# Each with the letters that are usual in it. Of two that fit as well, the first is taken.
WESTERN = "àâäáãåæçéèêëíîïñóôöõøúùûüßœ"
CENTRAL = "áäąčćďéěęíłľňńóöőřšśťúůüűýžźżăîșşțţ"
CYRILLIC = "оеаинтсрвлкмдпуягыьзбч"
CHINESE = (
    "一二三四五六七八九十第章节節卷册冊页頁封面底目录錄序言前后後上中下图圖书書表紙本文正附扉"
    "扫掃描像年月日号號部編编巻次索引记記史集之的大学學国國人报報新"
)
KOREAN = "이다의는에을가지하고제장권책표목차머리말서문본부록쪽페앞뒤면사진스캔년월일호한국대학상중"
ENCODINGS = {
    "cp437": WESTERN,
    "cp850": WESTERN,
    "cp1252": WESTERN,
    "cp852": CENTRAL,
    "cp1250": CENTRAL,
    "cp857": "çğıöşü",
    "cp866": CYRILLIC,
    "cp1251": CYRILLIC,
    "cp737": "αοιετσνηυρπκμλςάέίόή",
    "cp1253": "αοιετσνηυρπκμλςάέίόή",
    "cp862": "יוהמאלרתבשנדקעםפ",
    "cp1255": "יוהמאלרתבשנדקעםפ",
    "cp1256": "اليمونرتبةدعفسقصح",
    "cp720": "اليمونرتبةدعفسقصح",
    "cp932": CHINESE,
    "gbk": CHINESE,
    "cp950": CHINESE,
    "cp949": KOREAN,
}
WIDE = "cp932", "gbk", "cp950", "cp949"
WIDE_LETTER, USUAL, RARE, WIDE_RARE, ODD = 0.5, 1.0, 1.8, 3.6, 6.0  # what a byte of a name costs


def decode_member_names(members: Sequence[ZipInfo], text: Callable[[], str]) -> list[str]:
    """Return the members' names. `text` is from the archive's descriptions, which may name them."""
    stored = [None if member.flag_bits & UTF_8 else _stored_bytes(member) for member in members]
    said = [
        member.filename if raw is None else _read_unicode_path(member, raw)
        for member, raw in zip(members, stored, strict=True)
    ]
    unknown = [raw for raw, name in zip(stored, said, strict=True) if raw and name is None]
    encoding = _guess_encoding([raw for raw in unknown if not raw.isascii()], text)
    decoded = (
        unicodedata.normalize("NFC", (raw or b"").decode(encoding, "replace")) for raw in stored
    )
    return [name or title for name, title in zip(said, decoded, strict=True)]


def _stored_bytes(member: ZipInfo) -> bytes:
    """Return a name as it is stored. zipfile reads it as code page 437, and cuts it at a NUL."""
    return member.orig_filename.partition("\0")[0].encode("cp437", "replace")


def _read_unicode_path(member: ZipInfo, raw: bytes) -> str | None:
    """Return the name in Info-ZIP's field for UTF-8, if there is one."""
    data = member.extra
    with suppress(struct.error, UnicodeError):
        while data:
            kind, size = struct.unpack_from("<HH", data)
            if kind == UNICODE_PATH and struct.unpack_from("<I", data, 5)[0] == zlib.crc32(raw):
                return data[9 : 4 + size].decode().partition("\0")[0]
            data = data[4 + size :]
    return None


def _guess_encoding(names: list[bytes], text: Callable[[], str]) -> str:
    """Return the code page in which these names read best.

    >>> names = "Préface".encode("cp437"), "Введение".encode("cp866")
    >>> [_guess_encoding([name], str) for name in names]
    ['cp437', 'cp866']
    """
    readings = {}
    for encoding in "utf-8", *ENCODINGS:
        with suppress(UnicodeError):
            readings[encoding] = [name.decode(encoding) for name in names]
    if not names:
        return "utf-8"
    described = text()

    def cost(encoding: str) -> tuple[bool, float]:
        some = readings[encoding][:: len(names) // 50 + 1]
        stems = (name.rpartition("/")[2].rpartition(".")[0] for name in some)
        is_named = any(not stem.isascii() and stem in described for stem in stems)
        return not is_named, sum(_cost(name, encoding) for name in some)

    return min(readings, key=cost)


def _cost(name: str, encoding: str) -> float:
    if encoding == "utf-8":  # other encodings are seldom valid UTF-8 by chance, and then odd
        kinds = (unicodedata.category(letter)[0] for letter in name if not letter.isascii())
        return sum(WIDE_LETTER if kind in "LM" else RARE for kind in kinds)
    cost = sum(_letter_cost(letter, encoding) for letter in name if not letter.isascii())
    for one, other in pairwise(name):
        if one.isalpha() and other.isalpha() and not (one + other).isascii():
            are_latin = _is_latin(one), _is_latin(other)
            cost += ODD * (are_latin[0] != are_latin[1] or (one.islower() and other.isupper()))
            cost += USUAL * (all(are_latin) and not (one.isascii() or other.isascii()))
    return cost


def _letter_cost(letter: str, encoding: str) -> float:
    is_usual = letter.lower() in ENCODINGS[encoding] or "ぁ" <= letter <= "ー"
    if encoding in WIDE:
        is_wide = len(letter.encode(encoding, "replace")) > 1 and letter.isalpha()
        return USUAL if is_usual else WIDE_RARE if is_wide else ODD
    return (USUAL if is_usual else RARE) + letter.isupper() / 4 if letter.isalpha() else ODD


def _is_latin(letter: str) -> bool:
    return unicodedata.name(letter, "").startswith("LATIN")
