"""Garbage collection for a short-lived process."""

import gc


def collect_seldom() -> None:
    """Imports, results and page layouts make millions of objects that all stay in use, so scanning them is waste."""
    gc.set_threshold(200_000, 30, 100)
