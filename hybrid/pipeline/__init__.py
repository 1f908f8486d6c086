"""The one way from samples to a `Result`, for recordings and for streams."""
