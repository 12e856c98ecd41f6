import pytest


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """Opening a project changes the working directory."""
    monkeypatch.chdir(tmp_path)
