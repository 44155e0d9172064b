"""What lies where on a page. Arrays in, a `Layout` out."""
