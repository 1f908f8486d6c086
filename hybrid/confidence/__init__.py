"""Whether to trust a decoding: the judge, its rivals, its measures and their calibration."""
