"""What is fixed in one replication, whichever policy runs in it."""
