"""From a dirtiness index and past cases to a triple. Arrays in, values out."""
