# A made-up shuttle bus whose power steering is described by a DBC file.
version: 1

wheelbase_m: 3.7
width_m: 2.1
front_overhang_m: 0.9
rear_overhang_m: 1.2
min_radius_m: 6.2

steer_rate_radps: 0.6
lateral_accel_mps2: 1.5
braking_mps2: 1
top_speed_mps: 7

receiver:
  antenna_x_m: 2.0

actuator:
  protocol: dbc
  file: shuttle-eps.dbc
  steering_ratio: 18 # the signals are steering-wheel angles
  override_torque_nm: 3
  command:
    message: EPS_Request
    period_ms: 20
    angle: { signal: WheelAngleRequest, unit: deg, positive: right }
    enable: { signal: Mode, steering: 2, released: 0 }
    counter: { signal: Alive }
    checksum: { signal: Crc, kind: crc8-j1850 }
    constants: { EffortLimit: 80 }
  feedback:
    - message: EPS_Angle
      period_ms: 10
      angle: { signal: Magnitude, unit: deg, positive: left, sign: { signal: IsNegative } }
      counter: { signal: Alive }
      checksum: { signal: Sum, kind: sum-id }
    - message: EPS_Status
      period_ms: 10
      torque: { signal: HandTorque }
      fault: { signal: Health, values: [2, 3] }
      checksum: { signal: Parity, kind: xor }
