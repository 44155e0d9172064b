"""What gives a document its order, labels, contents and metadata. Nothing here seeks a scan."""
