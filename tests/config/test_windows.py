"""Names and commands that Windows takes differently."""

from types import SimpleNamespace

import pytest

from hetflow import shell
from hetflow.config import sources
from hetflow.config.schema import BadConfig
from hetflow.shell import flags


def test_an_answer_is_quoted_for_cmd(monkeypatch):
    monkeypatch.setattr(shell, "os", SimpleNamespace(name="nt"))
    assert flags(["control=Usual care"]) == '--set "control=Usual care"'


@pytest.mark.parametrize("key", ["con", "AUX", "nul", "com1"])
def test_a_device_name_is_refused_on_windows_alone(tmp_path, monkeypatch, key):
    def ids(name):
        config = {"reviews": {name: {"source": "a.csv"}}}
        return [source.id for source in sources.list_sources(tmp_path, config, [], {}, {}.get)]

    monkeypatch.setattr(sources, "WINDOWS", False)
    assert ids(key) == [key]
    monkeypatch.setattr(sources, "WINDOWS", True)
    with pytest.raises(BadConfig, match=f"another key, such as {key}-review"):
        ids(key)
    assert ids(f"{key}-review") == [f"{key}-review"]
