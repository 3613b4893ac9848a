"""The hardware images' drivers, against register-level models."""

import struct

import pytest
import svd
from chip import CCM, HARD_FAULT, NMI, SCRATCH, SLOTS, SYSTICK, Chip
from paths import SAMPLES
from unicorn import arm_const as arm

EXTENDED, BUS_OFF, ENGAGE_PIN = 0x80000000, 0x20000040, 0x20010000
STEP_RECEIVED = 16 + 512
CRYSTALS = {"feather": 12e6, "discovery": 8e6}
STATUS_BLOCKER, REASON_BUS_OFF = 3, 7
PACE_STEERING, CALL_START, CALL_PLAN = 2, 0, 4


@pytest.fixture
def power():
    """Makes a chip that has yet to run, and afterwards checks that it broke no rule."""
    chips = []

    def make(board="feather", vehicle="car", crystal_hz=None):
        crystal_hz = CRYSTALS.get(board, 0) if crystal_hz is None else crystal_hz
        chips.append(Chip(board, crystal_hz, (SAMPLES / f"{vehicle}.slot").read_bytes() if vehicle else b""))
        return chips[-1]

    yield make
    assert [chip.breaches for chip in chips] == [[]] * len(chips)


def run_until_joined(chip):
    """Runs into the first tick on the bus; or for long enough to have checked any of the images."""
    for _ in range(30):
        chip.run_to("step_tick")
        if chip.can.is_joined():
            break
    return chip


@pytest.fixture
def boot(power):
    return lambda *arguments, **named: run_until_joined(power(*arguments, **named))


def send(chip, *identifiers):
    chip.call("board_can_send", b"".join(struct.pack("<II8s", i, 3, b"abc") for i in identifiers), len(identifiers))


def receive_all(chip):
    frames = []
    while chip.call("board_can_receive", bytes(16)) & 1:
        identifier, length, data = struct.unpack("<II8s", chip.scratch(16))
        frames.append((identifier, data[:length]))
    return frames


def run_ticks(chip, count):
    frames = []
    for _ in range(count):
        chip.time_us += 9500
        chip.run_to("board_set_led")
        frames += chip.run_bus() if chip.can.is_joined() else []
    return frames


@pytest.mark.parametrize("board", CRYSTALS)
def test_clocks(boot, board):
    chip = boot(board)
    assert (chip.clocks.core_hz(), chip.clocks.bus_hz(1), chip.clocks.bus_hz(2)) == (168e6, 42e6, 84e6)
    assert chip.clocks.field("PLLCFGR", "PLLSRC") and chip.clocks.field("CR", "CSSON")
    assert all(chip.clocks.field("APB1ENR", f"{name}EN") for name in ("TIM5", "USART3", "CAN1"))
    assert chip.timer.count_hz() == 1e6
    assert chip.link.baud() == pytest.approx(921600, rel=0.005)
    assert chip.gnss.baud() == pytest.approx(115200, rel=0.005)


@pytest.mark.parametrize(
    ("board", "functions"),
    [
        ("feather", {"B11": 7, "C6": 8, "C7": 8, "B8": 9, "B9": 9}),
        ("discovery", {"D9": 7, "C6": 8, "C7": 8, "D0": 9, "D1": 9}),
    ],
)
def test_pins(boot, board, functions):
    chip = boot(board)
    assert {pin: chip.pin(pin[0], int(pin[1:])) for pin in functions} == {pin: (2, f) for pin, f in functions.items()}


def test_the_engage_switch_closes_to_ground(boot):
    chip = boot()
    assert chip.call("board_engage_pin") == 1
    chip.plain[svd.Register("GPIOC", "IDR").address] = 1 << 3
    assert chip.call("board_engage_pin") == 0


def test_the_engage_switch_is_debounced(boot):
    chip = boot()

    def levels_told(contact):
        """What the firmware is told, over a tick for each sign: - for an open contact, and + for a closed one."""
        told = []
        for sign in contact:
            chip.plain[svd.Register("GPIOC", "IDR").address] = (sign == "-") << 3
            chip.time_us += 9500
            chip.run_to("step_tick")
            received = chip.cpu.reg_read(arm.UC_ARM_REG_R0) + STEP_RECEIVED
            count, identifier, _, level = struct.unpack("<IIIB", chip.cpu.mem_read(received, 13))
            told += [level] if count and identifier == ENGAGE_PIN else []
        return told

    assert set(levels_told("+" * 10)) == {1}
    assert set(levels_told("--+-++--+" * 5)) == {1}
    assert levels_told("---")[-1] == 0
    assert set(levels_told("++++-+-+++-" * 5)) == {0}
    assert levels_told("+++++")[-1] == 1


@pytest.mark.parametrize("vehicle", [None, "corrupt"])
def test_without_a_good_image_it_takes_no_part_in_the_bus(boot, vehicle):
    chip = boot(vehicle=vehicle)
    assert not chip.can.has_joined and chip.can.pending == []


def test_a_can_start_that_timed_out_is_finished_later(power):
    chip = power()
    chip.can.is_line_dominant = True
    assert not run_until_joined(chip).can.is_joined()
    chip.can.is_line_dominant = False
    assert 0x100 in [identifier for identifier, _, _ in run_ticks(chip, 5)] and chip.can.timing()[0] == 500e3


def test_what_the_bootloader_left_running_is_stopped(power):
    chip = power()
    left = {svd.INTERRUPTS[name] for name in ("OTG_FS", "USART1", "USART3")}
    chip.enabled |= left
    chip.pending |= left
    chip.is_systick_pending = True
    chip.cpu.reg_write(arm.UC_ARM_REG_PRIMASK, 1)
    chip.run_to("board_main")
    assert (chip.enabled, chip.pending, chip.is_systick_pending) == (set(), set(), False)
    assert chip.cpu.reg_read(arm.UC_ARM_REG_PRIMASK) == 0
    assert run_until_joined(chip).clocks.was_usb_reset


@pytest.mark.parametrize(("board", "volts"), [("feather", 3.3), ("discovery", 2.9)])
def test_it_waits_for_its_supply(power, board, volts):
    chip = power(board)
    chip.supply.volts = 2.6
    chip.run_for(400_000)
    assert chip.clocks.core_hz() == 16e6 and not chip.can.has_joined
    chip.supply.volts = volts
    assert run_until_joined(chip).can.is_joined()


def test_the_emulator_image_keeps_its_slots_in_memory_that_the_chip_has(power):
    chip = power("qemu", None)
    chip.run_to("serve_real_time")
    assert chip.call("board_slot_erase", 1) == 1 and chip.call("board_slot_write", 1, 0x7FFC, b"last", 4) == 1
    assert chip.cpu.mem_read(CCM + 0xFFF8, 8) == b"\xff\xff\xff\xfflast"


def test_a_dead_crystal_keeps_it_off_the_bus_but_able_to_say_so(boot):
    chip = boot(crystal_hz=0)
    assert chip.clocks.core_hz() == 168e6 and not chip.clocks.field("PLLCFGR", "PLLSRC")
    assert chip.link.baud() == pytest.approx(921600, rel=0.005)
    assert run_ticks(chip, 10) == [] and chip.can.pending == []
    chip.time_us += 10000
    assert receive_all(chip)[0][0] == BUS_OFF


@pytest.mark.parametrize(("vehicle", "bitrate"), [("car", 500e3), ("tractor", 250e3)])
def test_bit_timing(boot, vehicle, bitrate):
    rate, sample_point = boot(vehicle=vehicle).can.timing()
    assert rate == bitrate and 0.85 <= sample_point <= 0.9


@pytest.mark.parametrize("version", [1, 2])
def test_an_image_of_an_earlier_format_sets_the_bus_up(boot, version):
    chip = boot(vehicle=f"tractor-format-{version}")
    assert chip.can.timing()[0] == 250e3 and chip.can.words["FA1R"] != 0


def test_the_firmware_runs_and_feeds_the_watchdog(boot):
    chip = boot()
    commands = [data for identifier, _, data in run_ticks(chip, 40) if identifier == 0x100]
    assert len(commands) >= 30 and [data[1] for data in commands[:3]] == [0, 1, 2]
    assert chip.watchdog.is_running and chip.time_us > 2 * chip.watchdog.shortest_us()
    chip.time_us += 400_000
    assert chip.watchdog.has_fired()


def test_a_slow_slice_is_not_started_too_late(power):
    chip = power()
    chip.run_to("step_tick")
    start_us = chip.time_us
    chip.run_to("step_plan")
    chip.time_us += 6000
    chip.run_to("step_tick")
    slices = struct.unpack("<II", chip.cpu.mem_read(chip.cpu.reg_read(arm.UC_ARM_REG_R0), 8))[1]
    assert slices == 1 and chip.time_us - start_us < 10100


def test_more_frames_than_mailboxes_leave_in_order(boot):
    chip = boot()
    send(chip, 0x7FF, EXTENDED | 0x0CAD131C, 0x100, 0x001, 0x200)
    expected = [(0x7FF, False), (0x0CAD131C, True), (0x100, False), (0x001, False), (0x200, False)]
    assert chip.run_bus() == [(*identifier, b"abc") for identifier in expected]


def test_full_mailboxes_are_not_sent_late(boot):
    chip = boot()
    send(chip, 1, 2, 3, 4)
    send(chip, 5, 6)
    assert [identifier for identifier, _, _ in chip.run_bus()] == [5, 6]


@pytest.mark.parametrize(
    ("vehicle", "wanted"), [("car", [0x110, 0x120]), ("tractor", [0x120, EXTENDED | 0x0CACFF13, EXTENDED | 0x18EEFF80])]
)
def test_filters(boot, vehicle, wanted):
    chip = boot(vehicle=vehicle)
    for identifier in (
        0x110,
        0x111,
        0x120,
        EXTENDED | 0x110 << 18,
        EXTENDED | 0x0CACFF13,
        EXTENDED | 0x0CF00400,
        EXTENDED | 0x18EEFF80,
    ):
        chip.can.arrive(identifier & ~EXTENDED, identifier >= EXTENDED, b"1234567")
        chip.take_can_interrupts()
    assert receive_all(chip) == [(identifier, b"1234567") for identifier in wanted]


def test_overrun_loses_frames_but_not_the_receiver(boot):
    chip = boot()
    for count in range(5):
        chip.can.arrive(0x110, False, bytes([count]))
    chip.take_can_interrupts()
    assert [data[0] for _, data in receive_all(chip)] == [0, 1, 4] and not chip.can.has_overrun
    for count in range(80):
        chip.can.arrive(0x110, False, bytes([count]))
        chip.take_can_interrupts()
    assert [data[0] for _, data in receive_all(chip)] == list(range(64))


def test_bus_off_is_reported_and_recovered_with_nothing_stale(boot):
    chip = boot()
    run_ticks(chip, 10)
    send(chip, 1, 2, 3, 4)
    chip.can.is_off = True
    run_ticks(chip, 5)
    assert not chip.can.is_recovering and chip.can.pending == []
    run_ticks(chip, 8)
    assert chip.can.is_recovering and chip.run_bus() == []
    frames = run_ticks(chip, 6)
    assert min(identifier for identifier, _, _ in frames) == 0x100
    assert next(data for identifier, _, data in frames if identifier == 0x200)[STATUS_BLOCKER] == REASON_BUS_OFF


def test_receiver_bytes_come_with_the_first_ones_time_even_after_an_overrun(boot):
    chip = boot()
    start_us = chip.time_us
    for byte in b"$GN":
        chip.gnss.arrive(byte)
        chip.gnss.arrive(0)
        chip.interrupt("USART3", chip.gnss.is_interrupting)
        chip.time_us += 1000
    assert chip.call("board_gnss_read", bytes(20), 16, SCRATCH + 16) == 3
    data, first_us = struct.unpack("<16sI", chip.scratch(20))
    assert data[:3] == b"$GN" and 0 <= first_us - start_us < 100


@pytest.mark.parametrize("board", CRYSTALS)
def test_flash_erases_and_writes_only_its_slot_without_tripping_the_watchdog(boot, board):
    chip = boot(board)
    usual_us = chip.watchdog.shortest_us()
    chip.cpu.mem_write(SLOTS + 0x7FFFC, b"junk")
    assert chip.call("board_slot_erase", 1) == 1 and chip.flash.erased == [10, 11]
    assert chip.call("board_slot_write", 1, 0x3FFF8, b"12345678", 8) == 1
    assert chip.cpu.mem_read(SLOTS + 0x7FFF4, 12) == b"\xff\xff\xff\xff12345678"
    assert chip.flash.field("CR", "LOCK") and chip.watchdog.shortest_us() == usual_us


def test_protected_flash_is_a_failure(boot):
    chip = boot()
    chip.flash.is_protected = True
    assert (chip.call("board_slot_erase", 1), chip.call("board_slot_write", 1, 0, b"1234", 4)) == (0, 0)
    assert chip.flash.field("CR", "LOCK")


def miss_deadline(chip):
    chip.call("board_alive", PACE_STEERING)
    chip.time_us += 45_000
    chip.exception(SYSTICK)
    assert not chip.was_reset
    chip.time_us += 10_000
    chip.exception(SYSTICK)


def stop_crystal(chip):
    chip.clocks.stop_crystal()
    chip.exception(NMI)


def brown_out(chip):
    assert chip.supply.least_volts() >= 2.7
    chip.interrupt("PVD", lambda: not chip.was_reset)


def trap(chip):
    """Told of an image that is not there, the module reads outside it."""
    chip.call("ecu_start", 0, 0)
    chip.call("ecu_call", CALL_START, 1000, 0)
    chip.call("ecu_call", CALL_PLAN, 0, 0)


@pytest.mark.parametrize(
    ("failure", "words"),
    [
        (miss_deadline, b"deadline"),
        (trap, b"outside the image"),
        (lambda chip: chip.exception(HARD_FAULT), b"hard fault"),
        (stop_crystal, b"crystal"),
        (brown_out, b"supply"),
    ],
)
def test_a_failure_releases_the_actuator_and_resets(boot, failure, words):
    chip = boot()
    last = [data for identifier, _, data in run_ticks(chip, 10) if identifier == 0x100][-1]
    send(chip, 1, 2, 3)
    failure(chip)
    assert chip.was_reset and words in chip.link.sent
    assert chip.can.timing()[0] == 500e3
    while chip.can.transmit_one():
        pass
    [(identifier, _, data)] = chip.can.on_bus
    assert (identifier, data[1]) == (0x100, (last[1] + 1) % 15)
