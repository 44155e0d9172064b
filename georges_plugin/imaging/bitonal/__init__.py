"""Black-and-white pages, by the method predicted to work best. Arrays in, masks out."""
