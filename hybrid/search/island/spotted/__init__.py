"""Island searches whose hypotheses all come from the word spotter."""
