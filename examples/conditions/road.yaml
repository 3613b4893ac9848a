# A car on a crowned road in a side wind. The sizes are assumptions, not measurements.
# yaml-language-server: $schema=../../schemas/conditions.schema.json
version: 1

ground:
  camber_percent: 2.5
  wind_mps: 8

body:
  lean_deg_per_mps2: 0.5

steering:
  play_deg: 0.2
  zero_deg: 0.3
  scale: 1.03

receiver:
  antenna_height_m: 1.5
  antenna_error_m: 0.05
