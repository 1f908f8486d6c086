"""Sound files: their containers, and the decoders for them."""
