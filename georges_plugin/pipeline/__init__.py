"""Taking documents through the four stages. Begin with `volume.py`."""
