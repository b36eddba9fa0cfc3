"""The engine that links records of any kind. `kind.py` says what a kind supplies to it."""
