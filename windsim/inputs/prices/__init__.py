"""Price files as each exchange writes them."""
