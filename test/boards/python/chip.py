"""A hardware image, as it would be flashed, on Unicorn's Cortex-M4 with the modelled peripherals."""

import peripherals
import svd
from elftools.elf.elffile import ELFFile
from paths import BUILD
from unicorn import UC_ARCH_ARM, UC_HOOK_MEM_WRITE, UC_MODE_MCLASS, UC_MODE_THUMB, Uc
from unicorn import arm_const as arm

FLASH, SLOTS, SRAM, SCRATCH = 0x08000000, 0x08080000, 0x20000000, 0x30000000
CCM = 0x10000000
RETURN = FLASH + 0x7FFF0
ISER, ICER, ICPR, ICSR, AIRCR = 0xE000E100, 0xE000E180, 0xE000E280, 0xE000ED04, 0xE000ED0C
NMI, HARD_FAULT, SYSTICK = 2, 3, 15


class Chip:
    def __init__(self, board, crystal_hz, slot=b""):
        self.time_us, self.breaches, self.mapped, self.plain, self.was_reset = 0, [], {}, {}, False
        self.enabled, self.pending, self.is_systick_pending = set(), set(), False
        self.supply, self.lines = peripherals.Supply(self), peripherals.Peripheral(self, "EXTI", "IMR RTSR PR")
        self.clocks, self.flash = peripherals.Clocks(self, crystal_hz), peripherals.Flash(self)
        self.timer, self.watchdog, self.can = peripherals.Timer(self), peripherals.Watchdog(self), peripherals.Can(self)
        self.gnss, self.link = peripherals.Usart(self, "USART3", 1), peripherals.Usart(self, "USART6", 2)
        with open(BUILD / "stm32f405" / f"{board}.elf", "rb") as file:
            self.symbols = {s.name: s["st_value"] for s in ELFFile(file).get_section_by_name(".symtab").iter_symbols()}

        self.cpu = cpu = Uc(UC_ARCH_ARM, UC_MODE_THUMB | UC_MODE_MCLASS)
        cpu.ctl_set_cpu_model(arm.UC_CPU_ARM_CORTEX_M4)
        for address, size in ((FLASH, 0x100000), (SRAM, 0x20000), (CCM, 0x10000), (SCRATCH, 0x10000)):
            cpu.mem_map(address, size)
        cpu.mem_write(FLASH, (BUILD / "stm32f405" / f"{board}.bin").read_bytes())
        cpu.mem_write(SLOTS, slot.ljust(0x80000, b"\xff"))
        for start, size in ((0x40000000, 0x30000), (0xE000E000, 0x1000)):
            cpu.mmio_map(start, size, self._read, start, self._write, start)
        cpu.hook_add(
            UC_HOOK_MEM_WRITE,
            lambda _, __, at, size, *___: self.flash.on_store(at, size),
            begin=FLASH,
            end=FLASH + 0xFFFFF,
        )
        cpu.reg_write(arm.UC_ARM_REG_SP, self._vector(0))
        cpu.reg_write(arm.UC_ARM_REG_PC, self._vector(1))

    def _vector(self, number):
        return int.from_bytes(self.cpu.mem_read(FLASH + 4 * number, 4), "little")

    def _read(self, _, offset, __, start):
        peripheral, register = self.mapped.get(start + offset, (None, None))
        return peripheral.read(register) if peripheral else self.plain.get(start + offset, 0)

    def _write(self, _, offset, __, word, start):
        address = start + offset
        if address in self.mapped:
            self.mapped[address][0].write(self.mapped[address][1], word)
        else:
            self.plain[address] = word
        for base, change in (
            (ISER, self.enabled.update),
            (ICER, self.enabled.difference_update),
            (ICPR, self.pending.difference_update),
        ):
            if base <= address < base + 12:
                change(8 * (address - base) + bit for bit in range(32) if word >> bit & 1)
        self.is_systick_pending &= not (address == ICSR and word >> 25 & 1)
        if (address, word) == (AIRCR, 0x05FA0004):
            self.was_reset = True
            self.cpu.emu_stop()

    def _run(self, address, until):
        self.cpu.ctl_flush_tb()
        self.cpu.emu_start(address | 1, until & ~1, timeout=60_000_000)
        assert self.was_reset or self.cpu.reg_read(arm.UC_ARM_REG_PC) == until & ~1, "the program hangs"

    def run_for(self, instructions):
        self.cpu.emu_start(self.cpu.reg_read(arm.UC_ARM_REG_PC) | 1, 0, count=instructions)

    def run_to(self, function):
        """Lets the program go on until it next enters a function."""
        self.run_for(1)
        self._run(self.cpu.reg_read(arm.UC_ARM_REG_PC), self.symbols[function])

    def call(self, function, *arguments):
        """Calls a function where the program stands, as an interrupt would. Bytes are passed in scratch memory."""
        context = self.cpu.context_save()
        for index, argument in enumerate(arguments):
            if isinstance(argument, bytes):
                self.cpu.mem_write(SCRATCH, argument)
            self.cpu.reg_write(arm.UC_ARM_REG_R0 + index, SCRATCH if isinstance(argument, bytes) else argument)
        self.cpu.reg_write(arm.UC_ARM_REG_LR, RETURN | 1)
        self._run(self.symbols.get(function, function), RETURN)
        result = self.cpu.reg_read(arm.UC_ARM_REG_R0)
        self.cpu.context_restore(context)
        return result

    def scratch(self, count):
        return bytes(self.cpu.mem_read(SCRATCH, count))

    def exception(self, number):
        self.call(self._vector(number))

    def interrupt(self, name, is_raised):
        """Takes an interrupt, through the vector table, for as long as the peripheral raises it."""
        number = svd.INTERRUPTS[name]
        assert number in self.enabled, f"{name} is not enabled"
        for _ in range(8):
            if not is_raised():
                return
            self.exception(16 + number)
        raise AssertionError(f"{name} is never cleared")

    def pin(self, port, number):
        """A pin's mode and alternate function."""
        mode = self.plain[svd.Register(f"GPIO{port}", "MODER").address] >> 2 * number & 3
        return mode, self.plain[svd.Register(f"GPIO{port}", "AFRH" if number > 7 else "AFRL").address] >> 4 * (
            number % 8
        ) & 15

    def run_bus(self):
        """Lets every waiting frame leave, and returns them."""
        while self.can.transmit_one():
            self.interrupt("CAN1_TX", lambda: self.can.completed and self.can.field("IER", "TMEIE"))
        frames, self.can.on_bus = self.can.on_bus, []
        return frames

    def take_can_interrupts(self):
        self.interrupt("CAN1_RX0", lambda: self.can.fifo and self.can.field("IER", "FMPIE0"))
