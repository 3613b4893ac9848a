# Scenarios with pass criteria, for any target: steerline suite examples/suite.yaml --out out/suite
version: 1
scenarios:
  - name: one lap
    route: routes/proving-ground.csv
    closed: true
    expect: { rms_cross_track_m: 0.05, max_cross_track_m: 0.2, min_clearance_m: 0.15, max_missed_deadlines: 0 }

  - name: short outage in a bend
    route: routes/proving-ground.csv
    closed: true
    distance_m: 220
    faults: [gps-loss@24+0.5]
    expect: { max_cross_track_m: 0.2 }

  - name: driver takes the wheel
    route: routes/proving-ground.csv
    closed: true
    faults: [driver-override@12]
    expect: { outcome: released, release_reason: driver override, released_within_s: 0.03 }

  - name: tractor on the farm track
    route: routes/farm-track.gpx
    vehicle: tractor
    lane_width_m: 6
    expect: { max_cross_track_m: 0.2 }

  - name: bay parking
    route: routes/aisle.csv
    scene: scenes/bay-parking.json
    expect: { parking_error_m: 0.08, min_clearance_m: 0.1 }
