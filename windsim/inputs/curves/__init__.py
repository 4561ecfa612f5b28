"""Power curves: from a file in any of the usual forms, or from the bundled archive."""
