import pytest
from hypothesis import settings

import lifetest as lt

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def fluid():
    """The progressive sample of Viveros and Balakrishnan (1994)."""
    times = [0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35]
    return lt.Sample.progressive(times, [0, 0, 3, 0, 3, 0, 0, 5])
