"""The schema: the one list of settings, with their types, defaults and descriptions."""

import copy
import difflib
import math
import re
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, TypeAlias

import yaml

from clique_core.errors import SettingsError
from clique_core.paths import bundled
from clique_core.settings.reading import Key

Schema: TypeAlias = Mapping[str, Any]
Settings: TypeAlias = dict[str, Any]

_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
# "0,85" is a decimal comma, but "1,000" may be a thousand: that one is refused.
_DECIMAL_COMMA = re.compile(r"0,\d+|\d+,(\d{1,2}|\d{4,})")


@cache
def config_schema() -> Schema:
    text = bundled("workflow", "schemas", "config.schema.yaml").read_text(encoding="utf-8")
    return yaml.load(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def dataset_schemas() -> Mapping[str, Schema]:
    """The schema of each dataset setting."""
    return config_schema()["$defs"]["settings"]["properties"]


def threshold_schemas() -> Mapping[str, Schema]:
    """Those that a single threshold may have for itself."""
    own = config_schema()["$defs"]["threshold_settings"]["propertyNames"]["enum"]
    return {name: one for name, one in dataset_schemas().items() if name in own}


def applies_to_networks(name: str) -> bool:
    stages = set(dataset_schemas()[name]["stages"])
    needs_expression = name == "thresholds" or "correlate" in stages
    return not needs_expression and not (
        stages and stages <= {"fetch", "prepare", "scan", "ladder"}
    )


def defaults(schemas: Mapping[str, Schema]) -> Settings:
    return {
        name: copy.deepcopy(one["default"]) for name, one in schemas.items() if "default" in one
    }


def for_stage(settings: Settings, stage: str) -> Settings:
    """The settings that this stage reads. The report, which states them, reads all."""
    schemas = dataset_schemas().items()
    return {name: settings[name] for name, one in schemas if stage in ("report", *one["stages"])}


def check_names(given: Iterable[Key], known: Iterable[str], where: str) -> None:
    """Refuse a key that is not known, and say what was probably meant."""
    names = list(known)
    for key in given:
        if key not in names:
            raise SettingsError(f"{key.place}: `{key}` {_not_a_setting(key, names, where)}")


def checked(given: Mapping[Key, Any], schemas: Mapping[str, Schema], where: str) -> Settings:
    """The settings with their types. One that is left empty goes back to its default."""
    check_names(given, schemas, where)
    return {str(key): _checked_value(key, value, schemas[key]) for key, value in given.items()}


def _not_a_setting(key: str, known: list[str], where: str) -> str:
    if key in dataset_schemas() or key in config_schema()["properties"]:
        home = "a dataset or `defaults`" if key in dataset_schemas() else "the top level"
        return f"cannot stand {where}. It belongs to {home}: check its indentation."
    word = key.casefold().replace("-", "_").replace(" ", "_")
    close = difflib.get_close_matches(word, known, n=1) or [
        k for k in known if word in k.split("_")
    ]
    hint = f"Did you mean `{close[0]}`?" if close else "config/README.md lists the settings."
    return f"is not a setting {where}. {hint}"


def _checked_value(key: Key, value: Any, schema: Schema) -> Any:
    from jsonschema import Draft202012Validator

    if value is None and "default" in schema:
        return copy.deepcopy(schema["default"])
    typed = _typed(value, schema)
    if not Draft202012Validator(schema).is_valid(typed):
        raise SettingsError(
            f"{key.place}: `{key}` is {_shown(value)}, but must be {wanted(schema)}."
            + _suggestion(typed, schema)
        )
    return typed


def _types(schema: Schema) -> list[str]:
    kinds = schema.get("type", [])
    return [kinds] if isinstance(kinds, str) else kinds


def _typed(value: Any, schema: Schema) -> Any:
    """The text as the type that the schema asks for; unchanged where it cannot be that."""
    kinds = _types(schema)
    if "array" in kinds:
        items = value if isinstance(value, list) else [value]
        return [_typed(item, schema["items"]) for item in items]
    if "object" in kinds and isinstance(value, dict):
        return {str(k): _typed(v, schema["additionalProperties"]) for k, v in value.items()}
    if not isinstance(value, str):
        return value
    text = value.strip()
    word = text.casefold()
    if word in schema.get("enum", ()):
        return word
    if "boolean" in kinds:
        return _TRUTH.get(word, text)
    if "integer" in kinds or "number" in kinds:
        return None if word == "none" and "null" in kinds else _number(text)
    return text


def _number(text: str) -> int | float | str:
    try:
        number = float(text.replace(",", ".") if _DECIMAL_COMMA.fullmatch(text) else text)
    except ValueError:
        return text
    if not math.isfinite(number):
        return text
    return int(number) if number.is_integer() else number


def wanted(schema: Schema) -> str:
    """What the schema accepts, in words."""
    kinds = _types(schema)
    if "title" in schema:
        return schema["title"]
    if "enum" in schema:
        return "one of " + ", ".join(str(name) for name in schema["enum"] if name is not None)
    if "array" in kinds:
        return f"a list in [brackets] of which each item is {wanted(schema['items'])}"
    if "boolean" in kinds:
        return "true or false"
    if "string" in kinds:
        return "one piece of text"
    bounds = {
        "exclusiveMinimum": "above",
        "minimum": "at least",
        "exclusiveMaximum": "below",
        "maximum": "at most",
    }
    limits = " and ".join(f"{word} {schema[k]:,}" for k, word in bounds.items() if k in schema)
    return f"a whole number, {limits}" if "integer" in kinds else f"a number, {limits}"


def _suggestion(value: Any, schema: Schema) -> str:
    choices = [name for name in schema.get("items", schema).get("enum", ()) if name is not None]
    for item in value if isinstance(value, list) else [value]:
        close = difflib.get_close_matches(str(item).casefold(), choices, n=1)
        if close and item not in choices:
            return f" Did you mean `{close[0]}`?"
    return ""


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_shown(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_shown, value)) + "]"
    return value or "empty"
