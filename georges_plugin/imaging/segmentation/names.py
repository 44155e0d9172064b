"""The labels, and the methods that give them."""

PAPER, TEXT, PICTURE = range(3)
LABELS = ("paper", "text", "picture")
TEXTURE, KMEANS, CNN = METHODS = ("texture", "kmeans", "cnn")
