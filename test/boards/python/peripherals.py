"""Register-level models of the STM32F405's supply, clock tree, bxCAN, flash controller, watchdog and USARTs.

They follow the reference manual (RM0090), take their addresses and fields from ST's SVD file, and note in
`chip.breaches` whatever a real chip would not forgive.
"""

from svd import INTERRUPTS, Register


class Peripheral:
    """A register R is plain storage, unless there is a method read_R or write_R."""

    def __init__(self, chip, name, registers):
        self.chip = chip
        self.registers = {register: Register(name, register) for register in registers.split()}
        self.words = {register: described.reset for register, described in self.registers.items()}
        for register, described in self.registers.items():
            chip.mapped[described.address] = (self, register)

    def field(self, register, name):
        return self.registers[register].get(self.words[register], name)

    def bits(self, register, **fields):
        return sum(self.registers[register].put(name, int(value)) for name, value in fields.items())

    def read(self, register):
        return getattr(self, f"read_{register}", lambda: self.words[register])()

    def write(self, register, word):
        before, self.words[register] = self.words[register], word
        getattr(self, f"write_{register}", lambda _: None)(before)

    def require(self, condition, what):
        if not condition:
            self.chip.breaches.append(what)


class Supply(Peripheral):
    # The detector's typical thresholds in volts, by level.
    RISING = (2.14, 2.30, 2.45, 2.60, 2.76, 2.93, 3.03, 3.14)
    FALLING = (2.04, 2.19, 2.35, 2.51, 2.66, 2.84, 2.93, 3.03)

    def __init__(self, chip):
        super().__init__(chip, "PWR", "CR CSR")
        self.volts = 3.3

    def write_CR(self, _):
        self.require(self.chip.clocks.field("APB1ENR", "PWREN"), "the power controller has no clock")

    def read_CSR(self):
        return self.bits("CSR", PVDO=self.field("CR", "PVDE") and self.volts < self.RISING[self.field("CR", "PLS")])

    def least_volts(self):
        """How far the supply can fall before anything stops the program."""
        lines = self.chip.lines
        is_wired = lines.field("IMR", "MR16") and lines.field("RTSR", "TR16") and INTERRUPTS["PVD"] in self.chip.enabled
        return self.FALLING[self.field("CR", "PLS")] if is_wired and self.field("CR", "PVDE") else 1.8

    def flash_limits(self):
        """The hertz for each wait state, and the bytes in a write."""
        ranges = ((2.7, 30e6, 4), (2.4, 24e6, 2), (2.1, 22e6, 2), (0, 20e6, 1))
        return next(limits for volts, *limits in ranges if self.least_volts() >= volts)


class Clocks(Peripheral):
    def __init__(self, chip, crystal_hz):
        super().__init__(chip, "RCC", "CR PLLCFGR CFGR AHB2RSTR AHB1ENR APB1ENR APB2ENR")
        self.crystal_hz = crystal_hz
        self.was_usb_reset = False

    def stop_crystal(self):
        """The security system turns the crystal and its PLL off, and moves the core to the internal oscillator."""
        self.crystal_hz = 0
        self.words["CR"] &= ~self.bits("CR", HSEON=1, PLLON=1)
        self.words["CFGR"] &= ~self.bits("CFGR", SW=3)

    def write_AHB2RSTR(self, before):
        self.was_usb_reset |= bool(before & ~self.words["AHB2RSTR"] & self.bits("AHB2RSTR", OTGFSRST=1))

    def pll_input_hz(self):
        source = self.crystal_hz * self.field("CR", "HSEON") if self.field("PLLCFGR", "PLLSRC") else 16e6
        return source / self.field("PLLCFGR", "PLLM")

    def core_hz(self):
        if self.field("CFGR", "SW") != 2:
            return 16e6
        return self.pll_input_hz() * self.field("PLLCFGR", "PLLN") / (2 + 2 * self.field("PLLCFGR", "PLLP"))

    def bus_hz(self, number):
        return self.core_hz() / 2 ** max(self.field("CFGR", f"PPRE{number}") - 3, 0)

    def read_CR(self):
        crystal = self.field("CR", "HSEON") and self.crystal_hz > 0
        locked = self.field("CR", "PLLON") and 1e6 <= self.pll_input_hz() <= 2e6
        return self.words["CR"] & ~self.bits("CR", HSERDY=1, PLLRDY=1) | self.bits("CR", HSERDY=crystal, PLLRDY=locked)

    def read_CFGR(self):
        return self.words["CFGR"] & ~self.bits("CFGR", SWS=3) | self.bits("CFGR", SWS=self.field("CFGR", "SW"))

    def write_PLLCFGR(self, _):
        self.require(not self.field("CR", "PLLON"), "the PLL was set up while running")

    def write_CFGR(self, _):
        step_hz, _ = self.chip.supply.flash_limits()
        self.require(self.core_hz() <= step_hz * (self.chip.flash.field("ACR", "LATENCY") + 1), "too few wait states")
        self.require(self.bus_hz(1) <= 42e6 and self.bus_hz(2) <= 84e6, "a bus is too fast")


class Timer(Peripheral):
    def __init__(self, chip):
        super().__init__(chip, "TIM5", "CR1 EGR CNT PSC ARR")

    def count_hz(self):
        clocks = self.chip.clocks
        return min(2 * clocks.bus_hz(1), clocks.core_hz()) / (self.words["PSC"] + 1)

    def read_CNT(self):
        self.chip.time_us += 20
        return self.chip.time_us & 0xFFFFFFFF


class Watchdog(Peripheral):
    def __init__(self, chip):
        super().__init__(chip, "IWDG", "KR PR RLR SR")
        self.is_running = False
        self.fed_us = 0
        self.counts = 0xFFF

    def shortest_us(self):
        return 1e6 * self.counts * (4 << self.words["PR"]) / 47e3

    def has_fired(self):
        return self.is_running and self.chip.time_us - self.fed_us > self.shortest_us()

    def write_KR(self, _):
        self.require(not self.has_fired(), "the watchdog fired")
        self.is_running |= self.words["KR"] == 0xCCCC
        if self.words["KR"] in (0xAAAA, 0xCCCC):
            self.fed_us, self.counts = self.chip.time_us, self.words["RLR"]

    def write_RLR(self, _):
        self.require(self.words["KR"] == 0x5555 and self.words["RLR"] <= 0xFFF, "the watchdog is locked, or overfull")

    write_PR = write_RLR


class Flash(Peripheral):
    SLOWEST_ERASE_US = (4_000_000, 2_600_000, 2_000_000)

    def __init__(self, chip):
        super().__init__(chip, "FLASH", "ACR KEYR SR CR")
        self.is_protected = False
        self.errors = 0
        self.busy_polls = 0
        self.erased = []

    def write_KEYR(self, before):
        if (before, self.words["KEYR"]) == (0x45670123, 0xCDEF89AB):
            self.require(self.field("CR", "LOCK"), "unlocked twice")
            self.words["CR"] &= ~self.bits("CR", LOCK=1)

    def read_SR(self):
        self.busy_polls = max(self.busy_polls - 1, 0)
        return self.errors | self.bits("SR", BSY=self.busy_polls > 0)

    def write_SR(self, _):
        self.errors &= ~self.words["SR"]

    def write_CR(self, before):
        self.require(not before & self.bits("CR", LOCK=1) and not self.busy_polls, "the flash is locked or busy")
        if self.field("CR", "STRT") and self.field("CR", "SER") and self.begin():
            sector = self.field("CR", "SNB")
            self.erased.append(sector)
            self.chip.cpu.mem_write(0x08020000 + 0x20000 * (sector - 5), b"\xff" * 0x20000)
            self.chip.time_us += self.SLOWEST_ERASE_US[self.field("CR", "PSIZE")]

    def on_store(self, address, size):
        self.require(self.field("CR", "PG") and size == 1 << self.field("CR", "PSIZE"), "a store outside programming")
        self.require(
            self.chip.cpu.mem_read(address, size) == b"\xff" * size and not self.busy_polls, "not erased, or busy"
        )
        self.begin()

    def begin(self):
        self.require(1 << self.field("CR", "PSIZE") <= self.chip.supply.flash_limits()[1], "too wide for the supply")
        self.busy_polls = 3
        self.errors |= self.bits("SR", WRPERR=self.is_protected)
        return not self.is_protected


class Usart(Peripheral):
    def __init__(self, chip, name, bus):
        super().__init__(chip, name, "SR DR BRR CR1")
        self.bus = bus
        self.waiting = None
        self.has_overrun = False
        self.sent = bytearray()

    def baud(self):
        return self.chip.clocks.bus_hz(self.bus) / self.words["BRR"]

    def arrive(self, byte):
        self.has_overrun = self.waiting is not None
        self.waiting = self.waiting if self.has_overrun else byte

    def is_interrupting(self):
        return self.field("CR1", "RXNEIE") and (self.waiting is not None or self.has_overrun)

    def read_SR(self):
        return self.bits("SR", TXE=1, RXNE=self.waiting is not None, ORE=self.has_overrun)

    def read_DR(self):
        byte, self.waiting, self.has_overrun = self.waiting, None, False
        return byte or 0

    def write_DR(self, _):
        self.sent.append(self.words["DR"] if abs(self.baud() / 921600 - 1) < 0.03 else 0)


class Can(Peripheral):
    """Frames are (identifier, is extended, data). They leave the mailboxes only when the test lets the bus run."""

    def __init__(self, chip):
        boxes = " ".join(f"TI{i}R TDT{i}R TDL{i}R TDH{i}R" for i in range(3))
        banks = " ".join(f"F{i}R1 F{i}R2" for i in range(14))
        super().__init__(
            chip, "CAN1", f"MCR MSR TSR RF0R IER ESR BTR RI0R RDT0R RDL0R RDH0R FMR FS1R FA1R {boxes} {banks}"
        )
        self.pending, self.completed, self.fifo, self.on_bus = [], 0, [], []
        self.is_off = self.is_recovering = self.has_overrun = self.is_line_dominant = False
        self.has_joined = False

    def is_joined(self):
        return not (self.field("MCR", "INRQ") or self.field("MCR", "SLEEP") or self.is_off)

    def timing(self):
        """The bit rate and the sample point."""
        before, after = self.field("BTR", "TS1") + 2, self.field("BTR", "TS2") + 1
        return self.chip.clocks.bus_hz(1) / (self.field("BTR", "BRP") + 1) / (before + after), before / (before + after)

    def write_MCR(self, before):
        self.has_joined |= self.is_joined()
        self.is_recovering |= self.is_off and bool(before & self.bits("MCR", INRQ=1)) and not self.field("MCR", "INRQ")

    def read_MSR(self):
        is_asked = self.field("MCR", "INRQ") and not self.field("MCR", "SLEEP")
        return self.bits("MSR", INAK=is_asked and not self.is_line_dominant)

    def write_BTR(self, _):
        self.require(self.read_MSR(), "bit timing was set outside initialisation")

    def read_ESR(self):
        return self.bits("ESR", BOFF=self.is_off)

    def read_TSR(self):
        return self.completed | sum(self.bits("TSR", **{f"TME{box}": box not in self.pending}) for box in range(3))

    def write_TSR(self, _):
        self.completed &= ~self.words["TSR"]
        for box in [box for box in self.pending if self.field("TSR", f"ABRQ{box}")]:
            self.finish(box)

    def write(self, register, word):
        super().write(register, word)
        if register[:2] in ("TI", "TD"):
            box = int(register[-2])
            self.require(box not in self.pending, "a full mailbox was written")
            if register[:2] == "TI" and self.field(register, "TXRQ"):
                self.pending.append(box)
        if register[0] == "F" and register[1].isdigit() or register == "FS1R":
            self.require(self.field("FMR", "FINIT"), "a filter was set outside initialisation")

    def finish(self, box):
        self.pending.remove(box)
        self.completed |= self.bits("TSR", **{f"RQCP{box}": 1})

    def transmit_one(self):
        """Returns whether a frame left."""
        if self.is_recovering or (self.is_off and self.field("MCR", "ABOM")):
            self.is_off = self.is_recovering = False
        if not self.pending or not self.is_joined():
            return False
        box = self.pending[0] if self.field("MCR", "TXFP") else min(self.pending, key=lambda i: self.words[f"TI{i}R"])
        extended, standard = self.field(f"TI{box}R", "IDE"), self.field(f"TI{box}R", "STID")
        data = (self.words[f"TDH{box}R"] << 32 | self.words[f"TDL{box}R"]).to_bytes(8, "little")
        identifier = standard << 18 | self.field(f"TI{box}R", "EXID") if extended else standard
        self.on_bus.append((identifier, bool(extended), data[: self.field(f"TDT{box}R", "DLC")]))
        self.finish(box)
        return True

    def arrive(self, identifier, extended, data):
        parts = {"STID": identifier >> 18, "EXID": identifier & 0x3FFFF, "IDE": 1} if extended else {"STID": identifier}
        word = self.bits("RI0R", **parts)
        banks = [i for i in range(14) if (self.words["FA1R"] & self.words["FS1R"]) >> i & 1]
        is_wanted = any((word ^ self.words[f"F{i}R1"]) & self.words[f"F{i}R2"] == 0 for i in banks)
        if is_wanted and self.is_joined() and not self.field("FMR", "FINIT"):
            self.has_overrun |= len(self.fifo) == 3
            self.fifo = [*self.fifo[:2], (word, data)]

    def read_RF0R(self):
        return self.bits("RF0R", FMP0=len(self.fifo), FOVR0=self.has_overrun)

    def write_RF0R(self, _):
        self.has_overrun &= not self.field("RF0R", "FOVR0")
        del self.fifo[: self.field("RF0R", "RFOM0")]

    def read_RI0R(self):
        return self.fifo[0][0]

    def read_RDT0R(self):
        return len(self.fifo[0][1])

    def read_RDL0R(self):
        return int.from_bytes(self.fifo[0][1][:4], "little")

    def read_RDH0R(self):
        return int.from_bytes(self.fifo[0][1][4:], "little")
