import random

import pytest
from hypothesis import settings

from support import BACKENDS

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def sigma(request):
    return BACKENDS[request.param]()


@pytest.fixture
def rng():
    return random.Random(2016)
