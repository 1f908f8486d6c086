"""Word lattices, and HTK's file format for them."""
