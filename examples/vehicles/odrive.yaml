# A made-up cart with an ODrive belted to its steering column. ODrive's own DBC file can take the place of this one.
# Set the drive up to send its estimates every 10 ms, and its heartbeat and current every 20 ms; and turn its watchdog on,
# at 0.1 s. Its position must be 0 with the wheels straight, or else set `learn_zero`.
# yaml-language-server: $schema=../../schemas/vehicle.schema.json
version: 1

wheelbase_m: 1.7
width_m: 1.2
front_overhang_m: 0.3
rear_overhang_m: 0.4
min_radius_m: 3

lateral_accel_mps2: 2
top_speed_mps: 5
can_bitrate: 250000

receiver:
  antenna_x_m: 0.7

actuator:
  protocol: dbc
  file: odrive.dbc
  steering_ratio: 48 # a belt of 4 to 1, and a rack of 12 to 1
  command:
    message: Axis0_Set_Input_Pos
    period_ms: 10
    angle: { signal: Input_Pos, unit: turn, positive: left }
  on_engage:
    - message: Axis0_Set_Controller_Mode
      constants: { Control_Mode: 3, Input_Mode: 1 } # position, passed straight through
    - message: Axis0_Set_Axis_State
      constants: { Axis_Requested_State: 8 } # closed loop
  on_release:
    - message: Axis0_Set_Axis_State
      constants: { Axis_Requested_State: 1 } # idle
  recovery:
    - message: Axis0_Clear_Errors # its watchdog runs out if it starts before the ECU
  feedback:
    - message: Axis0_Get_Encoder_Estimates
      period_ms: 10
      angle: { signal: Pos_Estimate, unit: turn, positive: left }
    - message: Axis0_Heartbeat
      period_ms: 20
      fault: { signal: Axis_Error, except: [0] }
      active: { signal: Axis_State, values: [8] }
    - message: Axis0_Get_Iq
      period_ms: 20
      effort: { signal: Iq_Measured, override_above: 6 }
