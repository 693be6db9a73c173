"""The parts of writing Project XML. A new file and a copy of the user's go through the same ones."""
