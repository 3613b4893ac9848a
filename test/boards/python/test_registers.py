"""Every address, field and interrupt number in registers.h, against ST's description."""

import re

import pytest
import svd
from paths import ROOT

HEADER = (ROOT / "boards/stm32f405/registers.h").read_text()
INSTANCES = {"GPIO": "GPIOA", "TIM": "TIM5", "USART": "USART3", "CAN": "CAN1"}
REGISTERS = re.findall(r"#define (?!CORE)([A-Z]+)_(\w+)(\(\w+\))? REGISTER\((.*)\)", HEADER)
FIELDS = re.findall(r"#define (?!CORE)([A-Z]+)_([A-Z0-9]+)_(\w+) BITS\((\d+), (\d+)\)", HEADER)


def test_the_whole_header_is_covered():
    others = re.findall(r"#define (CORE_|IRQ_|\w+_BASE|REGISTER|BITS|FIELD)", HEADER)
    assert len(REGISTERS) + len(FIELDS) + len(others) == HEADER.count("#define")


@pytest.mark.parametrize(("kind", "name", "parameter", "expression"), REGISTERS)
def test_address(kind, name, parameter, expression):
    peripheral = INSTANCES.get(kind, kind)
    names = {"base": svd.base(peripheral), "port": 0, "mailbox": 0, "bank": 0}
    assert eval(expression, names) == svd.Register(peripheral, name).address
    if parameter == "(port)":
        assert eval(expression, {"port": 4}) == svd.Register("GPIOE", name).address
    if parameter in ("(mailbox)", "(bank)"):
        assert eval(expression, {"mailbox": 2, "bank": 2}) == svd.Register(peripheral, name.replace("0", "2")).address


@pytest.mark.parametrize(("kind", "register", "name", "first", "count"), FIELDS)
def test_field(kind, register, name, first, count):
    assert ((1 << int(count)) - 1) << int(first) == svd.Register(INSTANCES.get(kind, kind), register).mask(name)


@pytest.mark.parametrize(("name", "address"), re.findall(r"#define (\w+)_BASE (\w+)", HEADER))
def test_base(name, address):
    assert int(address, 0) == svd.base(name)


@pytest.mark.parametrize(("name", "number"), re.findall(r"#define IRQ_(\w+) (\d+)", HEADER))
def test_interrupt(name, number):
    assert int(number) == svd.INTERRUPTS[name]
