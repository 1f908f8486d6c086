"""Whether to trust a decoding: the judge, its measures and their calibration."""
