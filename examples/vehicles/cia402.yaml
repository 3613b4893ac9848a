# A made-up carrier with a CANopen servo (CiA 402) on its steering, in cyclic synchronous position mode. With the drive's
# own tool, store the mapping in cia402.dbc, an interpolation period of 10 ms, and a timeout of 100 ms for RPDO1.
# yaml-language-server: $schema=../../schemas/vehicle.schema.json
version: 1

wheelbase_m: 2.2
width_m: 1.6
front_overhang_m: 0.5
rear_overhang_m: 0.5
min_radius_m: 4

lateral_accel_mps2: 2
top_speed_mps: 5

receiver:
  antenna_x_m: 1.0

actuator:
  protocol: dbc
  file: cia402.dbc
  steering_ratio: 160 # a gearbox of 10 to 1, and a rack of 16 to 1
  command:
    message: RPDO1
    period_ms: 10
    angle: { signal: TargetPosition, unit: turn, positive: left }
    enable: { signal: Controlword, steering: 0x0f, released: 0x06 } # enable operation, and shut down
    constants: { Mode: 8 }
  also:
    - message: SYNC
  recovery:
    - message: NMT
      constants: { Command: 1, Node: 1 } # start: it sends nothing before
    - message: RPDO1
      constants: { Controlword: 0x80, Mode: 8 } # reset a fault
    - message: SYNC
  feedback:
    - message: TPDO1
      period_ms: 10
      angle: { signal: PositionActual, unit: turn, positive: left }
      effort: { signal: TorqueActual, override_above: 60 }
      fault: { signal: Statusword, mask: 0x08, values: [0x08] }
      ready: { signal: Statusword, mask: 0x61, values: [0x21] } # ready to switch on, or further
      active: { signal: Statusword, mask: 0x6f, values: [0x27] } # operation enabled

bus:
  reports: { id: 0x690 } # from 0x201 up are the commands to CANopen's nodes
