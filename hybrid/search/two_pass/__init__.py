"""Lee's two-pass decoder: the backward stack search, with a grammar or an n-gram."""
