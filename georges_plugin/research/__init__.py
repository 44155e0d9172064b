"""Studies, the training of the networks, and synthetic pages. Cleaning needs none of it."""
