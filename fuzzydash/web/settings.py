"""The server's settings, read from environment variables that start with FUZZYDASH_."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from fuzzydash.errors import InputError


def _default_cache_dir() -> Path:
    base = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    return Path(base or os.path.expanduser("~/.cache")) / "fuzzydash"  # noqa: PTH111 (Path.home() can raise)


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    cache_dir: Path = Field(default_factory=_default_cache_dir)
    cache_mb: float = Field(default=512, ge=0)


def read_settings(environment: Mapping[str, str] = os.environ) -> Settings:
    given = {name: environment.get(f"FUZZYDASH_{name.upper()}") for name in Settings.model_fields}
    try:
        return Settings.model_validate({name: value for name, value in given.items() if value})
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"FUZZYDASH_{str(first['loc'][0]).upper()}", f"{first['msg']}.") from None
