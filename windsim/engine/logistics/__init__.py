"""Getting work done: the dispatcher, crews, vessels, charters, spares and visits."""
