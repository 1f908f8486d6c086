"""Training Gaussian models: mixtures, state tying and state splitting."""
