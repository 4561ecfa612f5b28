"""Notes on input that is valid, but probably not what was meant. Start at `notes`."""
