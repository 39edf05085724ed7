"""Channels, and error rates measured over them."""
