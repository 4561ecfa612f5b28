"""Reports: one offline page for each command, built from results alone."""
