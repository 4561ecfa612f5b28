"""What wears and fails: turbines, cables and substations, and their services."""
