"""windsim's own policy: each part's "now or later", priced and gathered into visits."""
