"""The compiled inner loops. They work on arrays that Python allocates, and return to it often."""
