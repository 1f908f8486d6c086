"""From a meaning to the intents and the reply that Home Assistant gets.

hybrid only reads from Home Assistant. Whatever is done, Home Assistant does as it handles the
intents, so that the server's open port gives nobody the rights of the token.
"""
