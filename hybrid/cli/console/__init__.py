"""The interactive console: its line editor, its session and its stepping through a search."""
