"""Written text as spoken words: spelling, numbers, typed sentences and corpora."""
