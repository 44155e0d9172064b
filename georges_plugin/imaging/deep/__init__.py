"""The neural methods of Tamrin 2022. They need PyTorch, the extra `deep`."""
