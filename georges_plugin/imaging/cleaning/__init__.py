"""From a scan and a triple to a cleaned page. Arrays in, arrays out."""
