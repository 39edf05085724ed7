"""The route for failed lanes and separated bursts: the generic decoder, one burst at a time."""
