"""Bytes to the model. This is the only room that knows a file format."""
