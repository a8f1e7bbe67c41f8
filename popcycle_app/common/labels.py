"""A label as it reads inside a sentence."""

_PROPER_NAMES = ("Ricker", "Beverton", "Zone ", "Chinook", "D factor")


def inside_sentence(label: str) -> str:
    keeps_capital = label.startswith(_PROPER_NAMES) or label[1:2].isupper()
    return label if keeps_capital else label[:1].lower() + label[1:]
