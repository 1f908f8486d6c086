"""The one `Grammar` that every format becomes, and how it is loaded and compiled."""
