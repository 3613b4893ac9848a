# Every key, and next to none at its default.
version: 1
wheelbase_m: 3.1
width_m: 1.9
front_overhang_m: 0.8
rear_overhang_m: 1.1
min_radius_m: 5.8
steer_rate_radps: 0.7
lateral_accel_mps2: 2.2
lateral_jerk_mps3: 3.2
braking_mps2: 1.8
top_speed_mps: 5.5
margin_m: 0.35
tight_margin_m: 0.2
front_slip_rad_per_mps2: 0.012
rear_slip_rad_per_mps2: 0.008
receiver:
  antenna_x_m: 1.9
  antenna_y_m: -0.6
  baud: 38400
  latency_s: 0.16
  heading_offset_deg: 90
  max_error_m: 0.3
actuator: { protocol: steerline, dead_time_s: 0.07, lag_s: 0.12, override_torque_nm: 4 }
can_bitrate: 125000
engage_switch: can
min_engage_speed_mps: 0.4
join_distance_m: 0.5
assist_rad_per_nm: 0.04
