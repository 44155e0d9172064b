"""The names of the binarisation methods."""

AUTO, LEARNT, FLAT = "auto", "learnt", "flat-"
ELEVEN = (
    *("bernsen", "kittler", "li", "niblack", "ramesh", "ridler"),
    *("shanbhag", "kapur", "otsu", "sauvola", "white"),
)
CANDIDATES = (*ELEVEN, *(FLAT + name for name in ELEVEN), LEARNT)
