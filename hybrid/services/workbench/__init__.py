"""The workbench: a local web page for trying speech, replaying searches and editing a grammar."""
