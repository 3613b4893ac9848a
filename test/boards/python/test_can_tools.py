"""cantools and python-can read what Steerline writes."""

import csv
import math
import socket
import struct
import subprocess
import time
from contextlib import contextmanager

import can
import cantools
import pytest
from crccheck.crc import Crc, Crc8SaeJ1850
from paths import BUILD, ROOT, SAMPLES

DBC = cantools.database.load_file(ROOT / "steerline.dbc")


def decoded(drive, database):
    """Each frame that the database knows, with the simulator's truth at that moment if there is a row for it."""
    with open(SAMPLES / drive / "trace.csv") as file:
        truth = {round(100 * float(row["t_s"])): {k: float(v) for k, v in row.items()} for row in csv.DictReader(file)}
    frames = list(can.CanutilsLogReader(SAMPLES / drive / "can.log"))
    known = {message.frame_id: message for message in database.messages}
    for frame in frames:
        if message := known.get(frame.arbitration_id):
            yield (
                message.name,
                message.decode(frame.data),
                frame,
                truth.get(round(100 * (frame.timestamp - frames[0].timestamp))),
            )


def test_our_log_decodes_to_what_was_meant():
    seen, states = set(), []
    for name, signals, frame, truth in decoded("car", DBC):
        seen.add(name)
        assert signals["Crc"] == Crc(8, 0x1D).calc(struct.pack("<H", frame.arbitration_id) + frame.data[1:])
        if name == "ECU_STATUS":
            states.append((str(signals["State"]), str(signals["Reason"])))
        if not truth or not truth["engaged"] or truth["t_s"] > 40:
            continue
        if name == "STEER_COMMAND":
            assert (signals["Enable"], signals["Angle"]) == (1, pytest.approx(truth["command_rad"], abs=1e-5))
        if name == "STEER_FEEDBACK":
            assert signals["Angle"] == pytest.approx(truth["steer_rad"], abs=3e-4)
        if name == "ECU_STATUS":
            assert (
                signals["Speed"] == pytest.approx(truth["speed_mps"], abs=0.5) and 3 < signals["AdvisorySpeed"] < 8.34
            )
        if name == "ECU_POSE":
            assert abs(math.remainder(signals["Heading"] - truth["heading_rad"], math.tau)) < 0.05
            assert (str(signals["FixState"]), signals["FixQuality"]) == ("Used", 4)
        if name == "ECU_ROUTE" and truth["t_s"] < 15:
            assert signals["Station"] == pytest.approx(truth["x_m"], abs=0.7)
    unused = {"GOAL_X", "GOAL_Y", "OBSTACLE_PLACE", "OBSTACLE_SHAPE", "OBSTACLE_SCAN", "FIELD_NUDGE", "ECU_FIELD"}
    assert seen == {message.name for message in DBC.messages} - unused
    assert list(dict.fromkeys(states))[:4] == [
        ("Standby", "PowerOn"),
        ("Ready", "AllClear"),
        ("Engaged", "Requested"),
        ("Handover", "NoFix"),
    ]


def test_a_manoeuvre_decodes_to_what_was_meant():
    latest, gears = {}, set()
    for name, signals, _, truth in decoded("parking", DBC):
        latest[name] = signals
        if truth and abs(truth["speed_mps"]) > 0.1 and str(latest["ECU_MANEUVER"]["Phase"]) == "Driving":
            gears.add((str(latest["ECU_MANEUVER"]["WantedGear"]), truth["speed_mps"] > 0))
    goal = [latest["GOAL_X"]["X"], latest["GOAL_Y"]["Y"], latest["GOAL_X"]["Heading"], latest["GOAL_Y"]["Set"]]
    assert goal == pytest.approx([25, -6.8, math.pi / 2, 1], abs=1e-4)
    assert gears == {("Forward", True), ("Reverse", False)}
    assert str(latest["ECU_MANEUVER"]["Phase"]) == "Arrived"


def test_a_users_dbc_decodes_to_what_was_meant():
    largest = 0
    for name, signals, frame, truth in decoded(
        "shuttle", cantools.database.load_file(ROOT / "examples/vehicles/shuttle-eps.dbc")
    ):
        if name == "EPS_Request":
            assert (signals["Crc"], signals["EffortLimit"]) == (Crc8SaeJ1850.calc(frame.data[:5]), 80)
        if name == "EPS_Request" and truth and truth["engaged"]:
            angle = -math.radians(signals["WheelAngleRequest"]) / 18
            assert (signals["Mode"], angle) == (2, pytest.approx(truth["command_rad"], abs=1e-5))
            largest = max(largest, abs(angle))
    assert largest > 0.1


@contextmanager
def linux_board(tmp_path, *arguments, **options):
    (tmp_path / "flash").write_bytes((SAMPLES / "car.slot").read_bytes().ljust(0x80000, b"\xff"))
    board = subprocess.Popen(
        [BUILD / "linux/release/steerline-linux", "--flash", tmp_path / "flash", *arguments], **options
    )
    try:
        yield board
    finally:
        board.kill()
        board.wait()


def feedback(counter, angle):
    data = DBC.encode_message(
        "STEER_FEEDBACK",
        {
            "Crc": 0,
            "Counter": counter % 15,
            "Active": 0,
            "Fault": 0,
            "TorqueValid": 1,
            "Angle": angle,
            "DriverTorque": 0,
        },
    )
    return bytes([Crc(8, 0x1D).calc(b"\x10\x01" + data[1:])]) + data[1:]


def expect_echo(send, receive):
    """A released ECU sends back the angle that it is told of."""
    for counter in range(3000):
        identifier, data = receive()
        signals = DBC.decode_message(identifier, data)
        if identifier == 0x100 and signals["Angle"] == pytest.approx(0.1234):
            return
        send(feedback(counter, 0.1234))
    raise AssertionError("the angle never came back")


def test_python_can_talks_slcan_with_the_linux_board(tmp_path):
    with linux_board(tmp_path, "--slcan", f"pty:{tmp_path / 'bus'}"):
        for _ in range(500):
            time.sleep(0 if (tmp_path / "bus").exists() else 0.01)
        with can.Bus(interface="slcan", channel=str(tmp_path / "bus"), bitrate=500000, sleep_after_open=0) as bus:
            frames = ((frame.arbitration_id, frame.data) for frame in (bus.recv(0.1) for _ in range(4000)) if frame)
            expect_echo(
                lambda data: bus.send(can.Message(arbitration_id=0x110, is_extended_id=False, data=data)),
                lambda: next(frames),
            )


def test_the_linux_board_reads_and_writes_socketcan_frames(tmp_path):
    """Over a socket pair, since a kernel with CAN cannot be counted on."""
    ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
    ours.settimeout(5)
    with ours, theirs, linux_board(tmp_path, "--can", f"fd:{theirs.fileno()}", pass_fds=[theirs.fileno()]):
        expect_echo(
            lambda data: ours.send(struct.pack("=IB3x8s", 0x110, 8, data)),
            lambda: struct.unpack("=I4x8s", ours.recv(16)),
        )
