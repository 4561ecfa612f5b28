"""What all the engine's models share: the atomic model, parts, jobs and the ledger."""
