import shutil

import pytest

from hotr_field import Monitor
from tests.field.season.days import SOUND_DAYS, add_at_once, measured


@pytest.fixture(scope="session")
def sound_store(tmp_path_factory):
    path = tmp_path_factory.mktemp("season") / "sound.db"
    add_at_once(Monitor(path), map(measured, range(SOUND_DAYS)))
    return path


@pytest.fixture
def fleet(sound_store, tmp_path):
    """A store whose wheelset A has had 24 sound days."""
    return Monitor(shutil.copy(sound_store, tmp_path / "fleet.db"))
