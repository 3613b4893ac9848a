# Every key, and every kind of fault.
version: 1
scenarios:
  - name: lap
    route: oval.csv
    closed: true
    vehicle: van.yaml
    lane_width_m: 6
    speed_mps: 4
    distance_m: 25
    seed: 7
    expect: { outcome: finished, rms_cross_track_m: 0.1, max_cross_track_m: 0.2, min_clearance_m: 0.1, max_missed_deadlines: 0 }
  - name: override
    route: bends.csv
    faults: [driver-override@6, gps-loss@90+0.5, gps-jump@90, gps-float@90, gps-garbage@90, can-loss@90, can-corrupt@90,
      bus-off@90, request-loss@90, actuator-stuck@90, actuator-fault@90, late-tick@90]
    expect: { outcome: released, release_reason: driver override, released_within_s: 0.1 }
  - name: assisted
    route: bends.csv
    distance_m: 20
    driver: attentive
    assist: true
  - name: parking
    route: aisle.csv
    scene: bay-parking.json
    expect: { parking_error_m: 0.1 }
