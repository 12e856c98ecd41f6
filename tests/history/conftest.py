import pytest
from living import Living


@pytest.fixture
def living(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    project = Living()
    project.configure(r="sheet.csv")
    return project
