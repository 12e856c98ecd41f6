"""Keep hetflow's own templates compiled in the user's cache. Compiling them takes as long as filling them."""

from contextlib import suppress

import jinja2
from jinja2.bccache import Bucket, FileSystemBytecodeCache
from platformdirs import user_cache_path

from hetflow import __version__
from hetflow.resources import TEMPLATES


class Compiled(FileSystemBytecodeCache):
    """Jinja checks each against its source. One that cannot be read or written is compiled again."""

    def __init__(self) -> None:
        self._folder = user_cache_path("hetflow") / f"templates-{__version__}-jinja-{jinja2.__version__}"
        super().__init__(str(self._folder))

    def get_cache_key(self, name: str, filename: str | None = None) -> str:
        """Empty for a project's own, of which there could be no end."""
        return super().get_cache_key(name, filename) if filename == str(TEMPLATES / name) else ""

    def load_bytecode(self, bucket: Bucket) -> None:
        if bucket.key:
            with suppress(Exception):  # A damaged file can raise anything.
                super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        if bucket.key:
            with suppress(OSError):
                self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                super().dump_bytecode(bucket)
