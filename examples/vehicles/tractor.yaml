# A made-up tractor with a guidance-ready ISOBUS steering controller.
# yaml-language-server: $schema=../../schemas/vehicle.schema.json
version: 1

wheelbase_m: 2.6
width_m: 2.4
front_overhang_m: 1.0
rear_overhang_m: 1.0
min_radius_m: 4.5

steer_rate_radps: 0.45
lateral_accel_mps2: 1.5
braking_mps2: 1.0
top_speed_mps: 4

front_slip_rad_per_mps2: 0.016
rear_slip_rad_per_mps2: 0.010

receiver:
  antenna_x_m: 0.6

actuator:
  protocol: isobus
  address: 0x1c # ours, if it is free
  steering_address: 0x13 # the tractor's; 0xff for any
  name: "A000170000000001" # our 64-bit NAME. Make the last digits unique on your bus.
  dead_time_s: 0.08
  lag_s: 0.15

bus: {} # the ECU's messages stay at their usual identifiers; docs/can.md says how to move them
