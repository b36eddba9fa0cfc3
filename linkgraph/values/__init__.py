"""Names, dates and ages: parsing and comparing, with language knowledge in `data/`."""
