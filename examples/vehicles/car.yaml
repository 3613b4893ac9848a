# A mid-size car, and the default vehicle. Copy this file to describe your own; docs/formats.md lists every key.
# yaml-language-server: $schema=../../schemas/vehicle.schema.json
version: 1

# Lengths are measured from the middle of the rear axle: x forward, y to the left.
wheelbase_m: 2.7
width_m: 1.8
front_overhang_m: 0.9 # ahead of the front axle
rear_overhang_m: 0.9
min_radius_m: 5.5 # of the circle that the middle of the rear axle drives at full lock

steer_rate_radps: 0.79 # at the road wheels
lateral_accel_mps2: 3
braking_mps2: 1.5 # what the advisory speed expects of the driver
top_speed_mps: 8.33
margin_m: 0.3 # kept between the planned body and the edge of the lane

# Tyre slip angle per lateral acceleration. Their difference is the understeer gradient.
front_slip_rad_per_mps2: 0.010
rear_slip_rad_per_mps2: 0.007

receiver:
  antenna_x_m: 1.2
  antenna_y_m: 0.3
  latency_s: 0.1 # from the moment of a fix to its first byte

actuator:
  dead_time_s: 0.05
  lag_s: 0.1

bus: {} # the ECU's messages stay at their usual identifiers; docs/can.md says how to move them
