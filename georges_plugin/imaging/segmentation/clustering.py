"""Consensus on the number of clusters, then hierarchical clustering; and k-means, to compare."""

import warnings

import numpy as np
from scipy.cluster.hierarchy import fcluster, ward
from scipy.cluster.vq import kmeans2, vq
from scipy.spatial.distance import pdist

from georges_plugin.model.arrays import Floats

COUNTS = range(7, 15)
SAMPLE, CONSENSUS_SAMPLE, RESAMPLINGS = 2500, 400, 12


def consensus_count(rows: Floats, rng: np.random.Generator, counts: range = COUNTS) -> int:
    """Return the count at which resampled clusterings least often disagree on a pair of rows."""
    rows = rng.permutation(rows)[:CONSENSUS_SAMPLE]
    met = np.zeros((len(rows),) * 2, np.float32)
    together = np.zeros((len(counts), *met.shape), np.float32)
    for _ in range(RESAMPLINGS):
        drawn = rng.permutation(len(rows))[: round(0.8 * len(rows))]
        tree, pairs = ward(pdist(rows[drawn])), np.ix_(drawn, drawn)
        met[pairs] += 1
        for matrix, count in zip(together, counts, strict=True):
            labels = fcluster(tree, count, "maxclust")
            matrix[pairs] += labels[:, None] == labels
    consensus = together / np.maximum(met, 1)
    # As a share of the pairs that are ever together, or more clusters would always win.
    unsure = ((consensus > 0.1) & (consensus < 0.9)).sum(axis=(1, 2))
    return counts[int((unsure / (consensus > 0.1).sum(axis=(1, 2))).argmin())]


def hierarchical(features: Floats, rng: np.random.Generator) -> np.ndarray:
    """Return clusters by Ward's method on a sample. Every block then joins the nearest."""
    rows = features.reshape(-1, features.shape[-1])
    if len(rows) < COUNTS.stop:
        return np.arange(len(rows)).reshape(features.shape[:2])
    sample = rows[rng.permutation(len(rows))[:SAMPLE]]
    labels = fcluster(ward(pdist(sample)), consensus_count(sample, rng), "maxclust")
    centres = np.array([sample[labels == label].mean(axis=0) for label in np.unique(labels)])
    return np.asarray(vq(rows, centres)[0].reshape(features.shape[:2]))


def kmeans(colours: Floats, rng: np.random.Generator) -> np.ndarray:
    """Return three clusters of colours."""
    rows = colours.reshape(colours.shape[0] * colours.shape[1], -1)
    with warnings.catch_warnings(action="ignore"):  # a plain page leaves clusters empty
        labels = kmeans2(rows, 3, minit="++", seed=rng)[1]
    return np.asarray(labels.reshape(colours.shape[:2]))
