version: 1
road: { length_m: 100, width_m: 10.5 }
vehicle: { x_m: 1, y_m: 5, heading_deg: 2 }
goal: { x_m: 90, y_m: 3, heading_deg: -10, steer_deg: 5 }
obstacles:
  - { x_m: 30, y_m: 7, length_m: 8, width_m: 5, heading_deg: 15 }
  - { x_m: 50, y_m: 2, length_m: 4, width_m: 2, heading_deg: 180, speed_mps: 3, from_s: 2, until_s: 9 }
  - { x_m: 60, y_m: 9, radius_m: 0.1 }
  - polygon: [[70, 0], [74, 0, 20], [74, 1]]
