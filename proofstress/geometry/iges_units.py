"""The unit of length that an IGES file declares in its global section."""

import re

_FLAGS = {1: "in", 2: "mm", 4: "ft", 5: "mi", 6: "m", 7: "km", 8: "mil", 9: "um", 10: "cm"}
_FLAGS |= {11: "uin"}
_FLAG, _NAME = 13, 14  # their places among the section's fields
_BY_NAME = 3  # the flag which says that the next field names the unit


def length_unit(content: bytes) -> str:
    """The standard's default is the inch."""
    fields = [*_global_fields(content), *[""] * (_NAME + 1)]
    flag = int(fields[_FLAG]) if fields[_FLAG].isdigit() else 1
    name = fields[_NAME].lower().replace("inch", "in")
    return name if flag == _BY_NAME else _FLAGS.get(flag, name)


def _global_fields(content: bytes) -> list[str]:
    lines = content.decode("latin-1").splitlines()
    text = "".join(line[:72] for line in lines if line[72:73] == "G").strip()
    comma, fields = text[2] if text.startswith("1H") else ",", []
    while text:
        if counted := re.match(r"\s*(\d+)H", text):  # a string, which may hold commas
            end = counted.end() + int(counted[1])
            field, text = text[counted.end() : end], text[end:].partition(comma)[2]
        else:
            field, _, text = text.partition(comma)
        fields.append(field.strip())
    return fields
