"""Where downloads and compiled code are kept between runs."""

import os
from pathlib import Path

CACHE_VARIABLE = "SHIFTDSL_CACHE"


def cache_folder() -> Path:
    """Returns this package's cache folder. It may not exist yet, and may be read-only."""
    if chosen := os.environ.get(CACHE_VARIABLE):
        return Path(chosen).expanduser().absolute()
    from platformdirs import user_cache_path

    return user_cache_path("shiftdsl", appauthor=False)
