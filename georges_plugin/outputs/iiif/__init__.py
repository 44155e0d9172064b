"""Static IIIF: level-0 image services and the manifest."""
