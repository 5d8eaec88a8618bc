"""YAML as people type it."""

import re
from typing import Any

import yaml


class _Loader(yaml.SafeLoader):
    pass


def _integer(loader: _Loader, node: yaml.ScalarNode) -> Any:
    """YAML would take station 010 for octal, and 12:30 for a number of minutes."""
    if re.match(r"[-+]?0\d|.*:", node.value):
        return node.value
    return loader.construct_yaml_int(node)


_Loader.add_constructor("tag:yaml.org,2002:int", _integer)


def load(text: str | bytes) -> Any:
    return yaml.load(text, _Loader)
