# A worn tractor in a sloping field. The sizes are assumptions, not measurements.
# yaml-language-server: $schema=../../schemas/conditions.schema.json
version: 1

ground:
  slope_deg: 5
  rough_roll_deg: 1

body: # soil is twice as soft as the vehicle file says
  front_stiffness: 0.5
  rear_stiffness: 0.5

steering:
  play_deg: 0.5
  dead_band_deg: 0.5
  right_strength: 0.8
  kingpin: left
  zero_deg: 1
  scale: 1.05

receiver:
  antenna_height_m: 3 # where the vehicle file gives none; the ECU then gets no roll, and runs 26 cm uphill
  jitter_s: 0.02
