"""The steps of `loading`: reading a scenario's files, and the checks that need all of it."""
