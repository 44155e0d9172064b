"""`georges augment`: training the GAN and scoring its samples. Needs the extra `deep`."""
