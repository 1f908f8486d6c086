"""Sentence templates with intents and slots: hassil and Rhasspy."""
