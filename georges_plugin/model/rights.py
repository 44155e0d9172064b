"""Finding the one licence that a document's statements of rights give to its images.

A wrong licence cannot be taken back, so every word of the statements must be understood.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

ADDRESS = re.compile(
    r"(?:https?://)?(?:www\.)?"
    r"(?:creativecommons\.org/(?:licenses|publicdomain)|rightsstatements\.org/(?:vocab|page))"
    r"/(?P<code>[\w+-]+)/(?P<version>\d\.\d)(?:/(?P<port>[a-z]{2,3})(?=/|$|\s))?[\w./?=&#-]*"
)
SHORT_NAME = re.compile(
    r"\bcc[ _-]?(?P<code>by(?:[ _-](?:nc|sa|nd))*)(?![a-z])"
    r"(?:[ _-](?P<version>\d\.\d)(?:(?<!4\.0)[ _-](?!nc|sa|nd)(?P<port>[a-z]{2})$)?)?"
)
PUBLIC_DOMAIN_TOOLS = {"zero": r"\bcc[ -]?(0|zero)\b", "mark": r"\bpdm\b|public domain mark"}
LOOKS_LIKE_A_LICENCE = re.compile(
    r"\bcc[ _-]?(by|0|zero)|creative ?commons|rightsstatements|\bpdm\b|public domain mark", re.I
)

CC_CODES = "by", "by-sa", "by-nd", "by-nc", "by-nc-sa", "by-nc-nd", "by-nd-nc"
CC_VERSIONS = "1.0", "2.0", "2.1", "2.5", "3.0", "4.0"
# How the full names of the licences spell each condition, in English, French and German.
CONDITIONS = {
    "by": r"attribution|paternité|namensnennung",
    "nc": r"non[ -]?commercial|pas d['’]utilisation commerciale|nicht[ -]kommerziell"
    r"|keine kommerzielle nutzung",
    "sa": r"share[ -]?alike|partage dans les mêmes conditions"
    r"|weitergabe unter gleichen bedingungen",
    "nd": r"no[ -]?deriv(ative)?s|pas de modification|keine bearbeitung(en)?",
}
PUBLIC_DOMAIN = "public domain dedication domaine gemeinfrei"
# The statements of RightsStatements.org, each with the words of its title.
STATEMENTS = {
    "InC": "in copyright",
    "InC-OW-EU": "in copyright eu orphan work",
    "InC-EDU": "in copyright educational use permitted",
    "InC-NC": "in copyright non commercial use permitted",
    "InC-RUU": "in copyright rights holder s unlocatable or unidentifiable",
    "NoC-CR": "no copyright contractual restrictions",
    "NoC-NC": "no copyright non commercial use only",
    "NoC-OKLR": "no copyright other known legal restrictions",
    "NoC-US": f"no copyright united states {PUBLIC_DOMAIN}",
    "CNE": "copyright not evaluated",
    "UND": "copyright undetermined",
    "NKC": "no known copyright",
}
ABOUT_IMAGES = "image images scan scans digitised digitized work item book document digitalisat"
# Words that neither narrow a licence nor add to it.
HARMLESS = (
    f"{ABOUT_IMAGES} this these the a an is are of by to under and see made available licensed "
    "released published provided distributed terms licence license licences creative commons "
    "international universal unported generic deed library view copy visit "
    "cette ce les la sous est sont selon termes de mise à disposition œuvre internationale "
    "dieses das die der ist sind steht unter einer lizenz lizenziert werk"
)
OPEN_ACCESS = re.compile(
    r"open access|info:eu-repo/semantics/openaccess|https?://purl\.org/coar/access_right/c_abf2"
)
# Such as "© 2020 Town Library". It names whom an attribution licence asks to credit.
COPYRIGHT_NOTICE = re.compile(
    r"^(©|\([cC]\)|Copyright)(?: (?!CC|Creative|All|Tous|Alle|No|Restrict)[©\dA-ZÀ-Þ][\w'’–-]*)+"
)
ABOUT_METADATA = re.compile(r"m[eé]tada(ta|ten)|métadonnées|catalog(ue)? record", re.IGNORECASE)


class Mention(NamedTuple):
    """A statement names a licence by a `code` such as `by-nc`, `zero` or `inc-edu`."""

    code: str
    version: str | None = None
    port: str | None = None


def find_rights_address(*statements: str) -> str | None:
    """Return the address of the licence that these statements name, if that is all they say.

    >>> find_rights_address("See https://creativecommons.org/licenses/by-sa/3.0/de/deed.fr")
    'http://creativecommons.org/licenses/by-sa/3.0/de/'
    >>> find_rights_address("CC BY-NC 4.0"), find_rights_address("CC BY 4.0", "All rights reserved")
    ('http://creativecommons.org/licenses/by-nc/4.0/', None)
    """
    mentions, rests = list[Mention](), list[str]()
    for statement in statements:
        found, rest = _take_mentions(COPYRIGHT_NOTICE.sub("", statement).lower())
        mentions += found
        rests.append(rest)
    codes = {mention.code for mention in mentions}
    editions = {(mention.version, mention.port) for mention in mentions if mention.version}
    if not editions and any(re.fullmatch(r"cc-[a-z-]+", text) for text in statements):
        editions = {("4.0", None)}  # what the DFG Viewer's bare codes, such as cc-by, stand for
    if len(codes) != 1 or len(editions) != 1:
        return None
    licence = Mention(codes.pop(), *editions.pop())
    if licence.code not in CC_CODES and any(map(COPYRIGHT_NOTICE.match, statements)):
        return None
    return _address(licence) if all(_agrees(rest, licence) for rest in rests) else None


def is_only_about_metadata(statement: str) -> bool:
    """Return whether the statement licenses the catalogue record, and says nothing else."""
    rest, count = ABOUT_METADATA.subn("", statement)
    names_images = not _words(rest).isdisjoint(ABOUT_IMAGES.split())
    return bool(count and not names_images and find_rights_address(rest))


def names_a_licence(statements: Iterable[str]) -> bool:
    """Return whether any of the statements looks like a standard licence, understood or not."""
    return any(map(LOOKS_LIKE_A_LICENCE.search, statements))


def _take_mentions(text: str) -> tuple[list[Mention], str]:
    """Return the licences that a text in lower case names, and the text without them."""
    mentions = []
    for pattern in ADDRESS, SHORT_NAME:
        for found in pattern.finditer(text):
            code = re.sub(r"[ _]", "-", found["code"])
            mentions.append(Mention(code, found["version"], found["port"]))
        text = pattern.sub(" ", text)
    for tool, name in PUBLIC_DOMAIN_TOOLS.items():
        text, count = re.subn(name, " ", text)
        if count:
            mentions.append(Mention(tool, "1.0"))
    return mentions, text


def _agrees(text: str, licence: Mention) -> bool:
    """Return whether a text only spells out the licence's name, among harmless words."""
    text, spelt_out = OPEN_ACCESS.sub(" ", text).replace(str(licence.version), " "), set()
    for condition, spelling in CONDITIONS.items() if licence.code in CC_CODES else ():
        text, count = re.subn(spelling, " ", text)
        if count:
            spelt_out.add(condition)
    if spelt_out and spelt_out != set(licence.code.split("-")):
        return False
    titles = {code.lower(): title for code, title in STATEMENTS.items()}
    titles |= dict.fromkeys(PUBLIC_DOMAIN_TOOLS, PUBLIC_DOMAIN)
    return _words(text) <= {*HARMLESS.split(), *titles.get(licence.code, "").split()}


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+|©", text.lower()))


def _address(licence: Mention) -> str | None:
    """Return the address in the form that IIIF asks for, or None if no such licence exists."""
    code, version, port = licence
    if code in CC_CODES and version in CC_VERSIONS:
        path = "/".join(filter(None, [code, version, port]))
        return f"http://creativecommons.org/licenses/{path}/"
    if code in PUBLIC_DOMAIN_TOOLS and version == "1.0":
        return f"http://creativecommons.org/publicdomain/{code}/1.0/"
    for name in STATEMENTS:
        if name.lower() == code and version == "1.0":
            return f"http://rightsstatements.org/vocab/{name}/1.0/"
    return None
