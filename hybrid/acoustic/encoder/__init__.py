"""The network that has the encoder of Whisper as its trunk."""
