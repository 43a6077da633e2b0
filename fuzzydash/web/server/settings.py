"""The server's settings, read from environment variables that start with FUZZYDASH_."""

import os
import re
import sys
from collections.abc import Mapping
from pathlib import Path

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from fuzzydash.errors import InputError
from fuzzydash.scenario.core import Scenario, compact_json
from fuzzydash.scenario.fields import MAX_PARAMETERS, MAX_STATES

_SCENARIOS_SHARE = 0.75  # of a request, which must also have room for an edit


def _default_cache_dir() -> Path:
    base = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    return Path(base or os.path.expanduser("~/.cache")) / "fuzzydash"  # noqa: PTH111 (Path.home() can raise)


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    cache_dir: Path = Field(default_factory=_default_cache_dir)
    cache_mb: float = Field(default=512, ge=0)
    url_prefix: str = "/"
    max_request_mb: float = Field(default=2, gt=0)
    max_request_seconds: float = Field(default=30, gt=0)  # of processor time
    max_states: int = Field(default=MAX_STATES, ge=3, le=MAX_STATES)  # The built-in models must fit.
    max_parameters: int = Field(default=MAX_PARAMETERS, ge=11, le=MAX_PARAMETERS)

    @field_validator("url_prefix")
    @classmethod
    def _between_slashes(cls, prefix: str) -> str:
        parts = [part for part in prefix.split("/") if part]
        if not all(re.fullmatch(r"[A-Za-z0-9][\w.~-]*", part, re.ASCII) for part in parts):
            raise ValueError("use a path such as /lab/fuzzydash/")
        return "/" + "".join(f"{part}/" for part in parts)

    @property
    def max_request_bytes(self) -> int:
        return int(self.max_request_mb * 2**20)

    def admit(self, scenario: Scenario) -> Scenario:
        """The scenario, if it is no larger than this server allows."""
        for table, limit in (("equations", self.max_states), ("parameters", self.max_parameters)):
            if len(getattr(scenario, table)) > limit:
                raise InputError(table, f"This server allows at most {limit} {table}.")
        # The page sends it back with every request, so one that is too large would leave the page stuck.
        size = len(compact_json(scenario))
        if size > _SCENARIOS_SHARE * self.max_request_bytes:
            remedy = "Use the fuzzydash command, or raise FUZZYDASH_MAX_REQUEST_MB."
            raise InputError("file", f"At {size / 2**20:.2f} MB, this scenario is too large for this server. {remedy}")
        return scenario


def read_settings(environment: Mapping[str, str] = os.environ) -> Settings:
    given = {name: environment.get(f"FUZZYDASH_{name.upper()}") for name in Settings.model_fields}
    try:
        return Settings.model_validate({name: value for name, value in given.items() if value})
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"FUZZYDASH_{str(first['loc'][0]).upper()}", f"{first['msg']}.") from None
