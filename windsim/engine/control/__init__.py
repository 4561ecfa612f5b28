"""The policy's place in the engine: its agent, its view, its forecasts and its orders."""
