"""The project folder, and the jobs that work on it."""
