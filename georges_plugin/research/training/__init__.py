"""Fitting the two networks that find the layout. Needs PyTorch and ONNX."""
