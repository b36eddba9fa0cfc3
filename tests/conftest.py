import os
from pathlib import Path

import pytest
from hypothesis import settings
from support import require

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    folder = os.environ.get("LINKGRAPH_TEST_DATA")
    require(folder and Path(folder).is_dir(), "the public test data in LINKGRAPH_TEST_DATA")
    return Path(folder).resolve()
