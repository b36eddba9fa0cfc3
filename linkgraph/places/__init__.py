"""Places: gazetteers, clients and distance."""
