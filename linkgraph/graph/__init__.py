"""The property graph: one interface, and the stores behind it."""
