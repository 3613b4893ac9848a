"""ST's own description of the STM32F40x registers, from the cmsis-svd package."""

import re
from importlib.metadata import files
from xml.etree import ElementTree

_FILE = next(file for file in files("cmsis-svd") if file.name == "STM32F40x.svd")
_PERIPHERALS = {node.findtext("name"): node for node in ElementTree.parse(_FILE.locate()).iter("peripheral")}

INTERRUPTS = {
    node.findtext("name").removesuffix("_IRQ"): int(node.findtext("value"))
    for p in _PERIPHERALS.values()
    for node in p.iter("interrupt")
}


def base(peripheral):
    return int(_PERIPHERALS[peripheral].findtext("baseAddress"), 0)


class Register:
    def __init__(self, peripheral, name):
        described = _PERIPHERALS[_PERIPHERALS[peripheral].get("derivedFrom", peripheral)]
        node = next(node for node in described.iter("register") if node.findtext("name") == name)
        self.address = base(peripheral) + int(node.findtext("addressOffset"), 0)
        self.reset = int(node.findtext("resetValue"), 0)
        self.fields = {
            field.findtext("name"): ((1 << int(field.findtext("bitWidth"))) - 1) << int(field.findtext("bitOffset"))
            for field in node.iter("field")
        }

    def mask(self, name):
        """Some fields are listed bit by bit, as PLLM0 to PLLM5."""
        return self.fields.get(name) or sum(
            mask for bit, mask in self.fields.items() if re.fullmatch(rf"{name}\d", bit)
        )

    def get(self, word, name):
        mask = self.mask(name)
        return (word & mask) // (mask & -mask)

    def put(self, name, value=1):
        mask = self.mask(name)
        return value * (mask & -mask)
