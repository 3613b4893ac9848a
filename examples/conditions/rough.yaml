# Level but rough ground, under an antenna on a cab's roof. The sizes are assumptions, not measurements.
# yaml-language-server: $schema=../../schemas/conditions.schema.json
version: 1

ground:
  rough_roll_deg: 1

receiver:
  antenna_height_m: 3
