# What scripts/release/main.ts has the release do with the files in inputs/.
origin: { latDeg: 52.5, lonDeg: -1.25 }

vehicles: [van.yaml, least.json, shuttle.yaml, tractor.yaml, utility.yaml]
scenes: [every-shape.yaml, bay-parking.json]
suites: [suite.yaml]

# Drives to teach, and the paths that come of them.
taught: { swerve.csv: taught.csv }

# The first is also recorded, and is the newer of the two in the flash. It needs the default protocol and a can_bitrate.
images:
  lane: { route: oval.csv, vehicle: van.yaml, closed: true }
  scene: { route: aisle.csv, vehicle: least.json, scene: bay-parking.json }
  taught: { route: taught.csv, vehicle: least.json, follow: path, laneWidth: 6 }
  dbc: { route: bends.csv, vehicle: shuttle.yaml }
  isobus: { route: bends.csv, vehicle: tractor.yaml }
  keya: { route: bends.csv, vehicle: utility.yaml }

# Run in this order. Their exit codes, the keys and columns that they print, and the files that they write are pinned.
commands:
  - drive bends.csv --distance 15 --fault gps-loss@4+0.2 --out drive --json
  - replay drive --json
  - nmea drive/gps.nmea
  - plan geographic.csv --compare --out plan.csv --export plan.geojson --json
  - plan bends.csv --lane-width 2 --out blocked.csv --json
  - plan junction.csv --method arcs --scene junction.json --out arcs.csv --json
  - maneuver --from 0,0,0,0 --to 12,3,0,0 --out maneuver.csv --json
  - avoid slalom.json --out avoid.csv --json
  - teach swerve.csv --out teach.csv --json
  - solve qp.json
  - pack bends.csv --out bends.img --json
