# A made-up utility vehicle with a Keya motor on its steering wheel.
# yaml-language-server: $schema=../../schemas/vehicle.schema.json
version: 1

wheelbase_m: 2.0
width_m: 1.5
front_overhang_m: 0.5
rear_overhang_m: 0.5
min_radius_m: 3.8

steer_rate_radps: 0.6 # the motor's 100 rpm, over the steering ratio
lateral_accel_mps2: 2
top_speed_mps: 5

receiver:
  antenna_x_m: 0.8

actuator:
  protocol: keya
  variant: low-word-first # or big-endian, for the 08G-v1
  steering_ratio: 16
  counter_clockwise: left
  override_current_a: 8
