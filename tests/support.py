"""What several test modules need."""

import os

import pytest


def require(available, what):
    """Skip a test for want of `what`, except in CI, where nothing may be skipped."""
    if not available:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")
