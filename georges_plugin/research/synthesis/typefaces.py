"""The period typefaces that pages are set in. They come from the system, not from this package."""

from functools import lru_cache

from PIL import ImageFont

from georges_plugin.errors import UsageError

# File name, and the Debian package that holds it.
TYPEFACES = {
    "garamond": ("EBGaramond12-Regular.otf", "fonts-ebgaramond"),
    "garamond-small": ("EBGaramond08-Regular.otf", "fonts-ebgaramond"),
    "garamond-italic": ("EBGaramond12-Italic.otf", "fonts-ebgaramond"),
    "baskerville": ("BaskervaldADFStd.otf", "fonts-adf-baskervald"),
    "didone": ("OldStandard-Regular.ttf", "fonts-oldstandard"),
    "didone-bold": ("OldStandard-Bold.ttf", "fonts-oldstandard"),
    "didone-italic": ("OldStandard-Italic.ttf", "fonts-oldstandard"),
    "venetian": ("Spira-ProtoRoman110R.otf", "fonts-gotico-antiqua"),
    "gothic": ("Rusch-GoticoAntiqua100G.otf", "fonts-gotico-antiqua"),
    "blackletter": ("Blankenburg_UNZ1A.ttf", "fonts-blankenburg"),
    "typewriter": ("Courier Prime.otf", "fonts-courier-prime"),
}
HANDS = {
    "script": ("DancingScript-Regular.otf", "fonts-dancingscript"),
    "quick": ("Kristi.ttf", "fonts-kristi"),
    "plain": ("Breip.ttf", "fonts-breip"),
    "secretary": ("Joscelyn-Regular.otf", "fonts-joscelyn"),
}


@lru_cache(maxsize=32)
def load_typeface(name: str, letter_height: float) -> ImageFont.FreeTypeFont:
    """Return the typeface at the size where "d" is `letter_height` pixels high."""
    file, package = (TYPEFACES | HANDS)[name]
    try:
        font = ImageFont.truetype(file, 200, layout_engine=ImageFont.Layout.BASIC)
    except OSError:
        raise UsageError(f"the font {file} is missing: 'apt install {package}'") from None
    _, top, _, bottom = font.getbbox("d")
    return font.font_variant(size=200 * letter_height / (bottom - top))
