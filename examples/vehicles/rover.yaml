# A made-up small rover with a steering servo.
# yaml-language-server: $schema=../../schemas/vehicle.schema.json
version: 1

wheelbase_m: 0.6
width_m: 0.55
front_overhang_m: 0.15
rear_overhang_m: 0.15
min_radius_m: 1.2

steer_rate_radps: 2
lateral_accel_mps2: 1.5
braking_mps2: 1
top_speed_mps: 2
margin_m: 0.15

front_slip_rad_per_mps2: 0.004
rear_slip_rad_per_mps2: 0.004

receiver:
  antenna_x_m: 0.2
  max_error_m: 0.15

actuator:
  dead_time_s: 0.02
  lag_s: 0.05
