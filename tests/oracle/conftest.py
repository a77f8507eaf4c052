import shutil
from pathlib import Path

import pytest

from stablematch.oracle.suite import plan


@pytest.fixture(autouse=True)
def in_a_copy_of_the_gallery(tmp_path, monkeypatch):
    """Programs have short names, and replay files land in a temporary folder."""
    shutil.copytree(Path(__file__).with_name("gallery"), tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def thinned(monkeypatch):
    """Keep 240 of the 46,656 markets with n = 3, for tests that are about the other markets."""
    whole = plan._threes
    monkeypatch.setattr(plan, "_threes", lambda dice, count: whole(dice, min(count, 240)))
