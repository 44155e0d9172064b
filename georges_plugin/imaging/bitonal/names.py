"""The names of the binarisation methods."""

AUTO, LEARNT, FLAT, DEEP_PRIOR = "auto", "learnt", "flat-", "deep-prior"
ELEVEN = (
    *("bernsen", "kittler", "li", "niblack", "ramesh", "ridler"),
    *("shanbhag", "kapur", "otsu", "sauvola", "white"),
)
CANDIDATES = (*ELEVEN, *(FLAT + name for name in ELEVEN), LEARNT)
