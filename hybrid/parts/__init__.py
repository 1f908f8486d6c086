"""The parts of the recogniser as public functions, named as the commands are."""
