"""From the text for a place to the place: cleaning, gazetteers, services and distance."""
