"""Decodes a drive's can.log with cantools, and prints what each command asked, as JSON.

Usage: judge_commands.py KIND DBC LOG. Each kind's state machine is written from its maker's description. It returns
whether the actuator is then steering, and the angle in its own unit if the frame holds one.
"""

import json
import re
import sys

import can
import cantools
from crccheck.crc import Crc, Crc8SaeJ1850


def odrive(state, name, signals, _):
    if name == "Axis0_Set_Controller_Mode":
        state["mode"] = (signals["Control_Mode"], signals["Input_Mode"])
    if name == "Axis0_Set_Axis_State":
        state["axis"] = signals["Axis_Requested_State"]
    return (state.get("axis"), state.get("mode")) == (8, (3, 1)), signals.get("Input_Pos")


def cia402(state, name, signals, _):
    """From "switch on disabled", only a shutdown leads on. What RPDO1 brings takes effect with the next SYNC."""
    if name == "RPDO1":
        state["next"] = signals
    if name != "SYNC" or "next" not in state:
        return state.get("power") == "enabled", None
    word = state["next"]["Controlword"]
    if word & 0x87 == 0x06:
        state["power"] = "ready"
    elif word & 0x8F == 0x0F and "power" in state:
        state["power"] = "enabled"
    assert state["next"]["Mode"] == 8
    return state.get("power") == "enabled", state["next"]["TargetPosition"]


def raptor(state, name, signals, data):
    if name == "AKit_GlobalEnbl":
        assert data[7] == Crc8SaeJ1850.calc(data[:7])
        state["global"] = signals["AKit_GlobalByWireEnblReq"]
    if name == "AKit_SteeringRequest":
        assert (data[7], signals["AKit_SteeringReqType"]) == (Crc8SaeJ1850.calc(data[:7]), 1)
        assert signals["AKit_SteeringWhlAngleVelocityLim"] == 500 * signals["AKit_SteerCtrlEnblReq"]
        state["own"] = signals["AKit_SteerCtrlEnblReq"]
    return bool(state.get("global") and state.get("own")), signals.get("AKit_SteeringWhlAngleReq")


def rivian(state, name, signals, data):
    if final_xor := {"ACM_SteeringControl": 0x41, "ACM_Status": 0x5F}.get(name):
        assert data[0] == Crc(8, 0x1D, xor_output=final_xor).calc(data[1:])
        assert signals[f"{name}_Counter"] == (state.get(name, -1) + 1) % 15
        state[name] = signals[f"{name}_Counter"]
    state.update(signals)
    is_on = (state.get("ACM_EacEnabled"), state.get("ACM_FeatureStatus")) == (1, 2)
    return is_on, signals.get("ACM_SteeringAngleRequest")


def float_constant(state, name, signals, _):
    if name != "CMD":
        return False, None
    assert signals["RateLimit"] == 500
    return signals["Enable"] == 1, signals["Angle"]


def plain_cia402(state, name, signals, _):
    return signals.get("Controlword") == 15, signals.get("Target")


def main(kind, dbc, log):
    # Rivian's file names the values of a signal that it lacks, which cantools refuses.
    with open(dbc, encoding="latin-1") as file:
        database = cantools.database.load_string(re.sub(r"(?m)^VAL_ \d.*", "", file.read()), "dbc", strict=False)
    known = {(message.frame_id, message.is_extended_frame): message for message in database.messages}
    frames = list(can.CanutilsLogReader(log))
    state, names, commands = {}, set(), []
    for frame in frames:
        if message := known.get((frame.arbitration_id, frame.is_extended_id)):
            assert frame.dlc == message.length, message.name
            names.add(message.name)
            signals = message.decode(frame.data, decode_choices=False)
            is_on, angle = globals()[kind](state, message.name, signals, bytes(frame.data))
            if angle is not None:
                commands.append([round(100 * (frame.timestamp - frames[0].timestamp)), is_on, angle])
    print(json.dumps({"names": sorted(names), "commands": commands}))


if __name__ == "__main__":
    main(*sys.argv[1:])
