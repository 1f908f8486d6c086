"""Training the neural networks, with the augmentation of their audio."""
