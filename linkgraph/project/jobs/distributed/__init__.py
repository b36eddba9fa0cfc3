"""Linking on a Dask cluster. Start reading at `job.py`."""
