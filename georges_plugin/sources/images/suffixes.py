"""The endings by which image files are known."""

TIFF_SUFFIXES = {".tif", ".tiff", ".ptif", ".ptiff", ".btf", ".tf8"}
JPEG_SUFFIXES = {".jpg", ".jpeg", ".jpe", ".jfif"}
JP2_SUFFIXES = {".jp2", ".jpf", ".jpx", ".j2k", ".j2c", ".jpc", ".jph", ".jhc"}
IMAGE_SUFFIXES = {
    *TIFF_SUFFIXES,
    *JPEG_SUFFIXES,
    *JP2_SUFFIXES,
    *(".png", ".webp", ".bmp", ".gif", ".pbm", ".pgm", ".ppm", ".pnm"),
}
# Scans that we cannot decode: they are worth a warning.
OTHER_SCAN_SUFFIXES = {
    *(".avif", ".heic", ".heif", ".jxl", ".jxr", ".jpm", ".jb2", ".jbig2", ".djvu", ".djv"),
    *(".psd", ".psb", ".pcx", ".tga", ".sid", ".pcd", ".exr", ".fits"),
    *(".dng", ".cr2", ".cr3", ".nef", ".arw", ".orf", ".raf", ".rw2", ".iiq", ".eip", ".3fr"),
}
