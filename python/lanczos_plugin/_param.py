"""Parameters: how they are declared, and how their values are read."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from ._messages import message

Value = str | int | float | bool

# In the order of the protocol's Param.Kind.
_KINDS = (str, int, float, bool)


class InputError(Exception):
    """A mistake by the plugin's user, which lcrun shows without a traceback."""


@dataclass(frozen=True)
class Param:
    """A parameter that the user gives as ``--set name=value``.

    The host checks the value. It reaches the build function as the keyword
    argument ``name``, of type ``kind``, or as None if there is neither a value nor
    a default. A file on lcrun's command line is the parameter ``file``.

    Attributes:
        kind: str, int, float or bool.
        help: A short phrase.
        choices: The values allowed; empty means any.
        min, max: The range of a number, inclusive.
        required: Whether the user must set it.
    """

    name: str
    kind: type = str
    _: KW_ONLY
    default: Value | None = None
    help: str = ""
    choices: Sequence[Value] = ()
    min: float | None = None
    max: float | None = None
    required: bool = False

    def __post_init__(self) -> None:
        if self.kind not in _KINDS:
            raise TypeError(f"the kind of {self.name} must be str, int, float or bool")


def encode(param: Param) -> Any:
    """Return the declaration as a message."""
    return message("Param")(
        name=param.name,
        kind=_KINDS.index(param.kind),
        help=param.help,
        default_value=_text(param.default),
        choices=[_text(choice) for choice in param.choices],
        min=_text(param.min),
        max=_text(param.max),
        required=param.required,
    )


def decode(params: Sequence[Param], settings: Iterable[Any]) -> dict[str, Value | None]:
    """Return the value of every parameter, from the host's settings."""
    texts = {setting.name: os.fsdecode(setting.value) for setting in settings}
    return {param.name: _value(param, texts.get(param.name)) for param in params}


def _text(value: Value | None) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    return "" if value is None else str(value)


def _value(param: Param, text: str | None) -> Value | None:
    if text is None:
        return "" if param.default == "" else None
    if param.kind is bool:
        return text == "true"
    if param.kind is int:
        return int(text)
    if param.kind is float:
        return float.fromhex(text) if "x" in text.lower() else float(text)
    return text
