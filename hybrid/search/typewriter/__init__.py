"""The phonetic typewriter, which finds phones without words (Singer and Takami)."""
