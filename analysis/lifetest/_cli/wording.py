"""The library's messages, with the command line's flags in place of Python's keywords."""

import re

from lifetest._cli.answer import printable

_SAME_NAME = "level|draws|n|m|precision|units|decimal|delimiter|header|workers|checkpoints"
# Each is tied to the words around it, so that the user's own text is left alone.
_REWORDINGS = {
    r"use method='(bootstrap|wald)'": r"use --interval \1",
    r"use method='(product-limit|large-t)'": r"use --nonparametric \1",
    r"use (search|workers)='?(\w+)'?$": r"use --\1 \2",
    r"treat it as known=\['(\w+)'\]": r"treat it as known, with --known \1",
    r"fit a law and pass the fit": "fit a law, by leaving out --nonparametric",
    r"unless draws is given": "unless --draws is given",
    r"and given as NaN": "and not given",
    r"that renewal\(\) gives": "that you get without --spares",
    rf"^({_SAME_NAME})( must | at a level )": r"--\1\2",
    r"^(group|max)_(size|duration) must ": r"--\1-\2 must ",
    r"^p must ": "--quantile must ",
    r"^t must ": "--at must ",
    r"^probability must ": "--spares must ",
    r"^(--.*), but \w+\[\d+\] is ": r"\1, but one is ",
    r"^give a scheme, or n and m, .*": "give --scheme, or --n and --m, or --n and --precision",
    r"drop m, precision, max_duration and search": (
        "drop --m, --precision, --max-duration and --search"
    ),
    r"^Glyph \d+ .* missing from font.*": "the plot's font lacks some letters of a heading",
    r"Input should be a valid number.*": "it must be a number, with a point for decimals",
}


def for_shell(message: object) -> str:
    text = printable(str(message))
    for pattern, replacement in _REWORDINGS.items():
        text = re.sub(pattern, replacement, text)
    return text
