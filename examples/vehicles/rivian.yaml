# A Rivian R1, with the ECU in the place of the driver-assistance computer (ACM), whose two messages must be kept off the
# bus. All of this is second-hand, from opendbc and its forks, and the body's sizes and the periods are examples. Name
# opendbc's whole file in place of this one, so that clashes can be found.
# yaml-language-server: $schema=../../schemas/vehicle.schema.json
version: 1

wheelbase_m: 3.1
width_m: 2.1
front_overhang_m: 0.9
rear_overhang_m: 1.1
min_radius_m: 5.8

steer_rate_radps: 0.5

receiver:
  antenna_x_m: 1.2

actuator:
  protocol: dbc
  file: rivian.dbc
  steering_ratio: 15.2
  command:
    message: ACM_SteeringControl
    period_ms: 10
    angle: { signal: ACM_SteeringAngleRequest, unit: deg, positive: left }
    enable: { signal: ACM_EacEnabled, steering: 1, released: 0 }
    counter: { signal: ACM_SteeringControl_Counter, modulus: 15 }
    checksum: { signal: ACM_SteeringControl_Checksum, kind: crc8, polynomial: 0x1d, final_xor: 0x41 }
  also:
    - message: ACM_Status
      enable: { signal: ACM_FeatureStatus, steering: 2, released: 0 }
      counter: { signal: ACM_Status_Counter, modulus: 15 }
      checksum: { signal: ACM_Status_Checksum, kind: crc8, polynomial: 0x1d, final_xor: 0x5f }
  feedback:
    - message: EPAS_AdasStatus
      period_ms: 10
      angle: { signal: EPAS_InternalSas, unit: deg, positive: left }
      fault: { signal: EPAS_EacStatus, values: [4] }
      active: { signal: EPAS_EacStatus, values: [2] }
      counter: { signal: EPAS_AdasStatus_Counter }
    - message: EPAS_SystemStatus
      period_ms: 10
      torque: { signal: EPAS_TorsionBarTorque }
      fault: { signal: EPAS_SteeringFault, values: [1] }
      checksum: { signal: EPAS_SytemStatus_Checksum, kind: crc8, polynomial: 0x1d, final_xor: 0x1e }

bus:
  engage: { message: VDM_AdasStalk, period_ms: 50, signal: VDM_AdasStalkAutonomyButton, values: [1], kind: button }
  gear:
    message: VDM_PropStatus
    period_ms: 20
    signal: VDM_Prndl_Status
    forward: [4]
    reverse: [2]
    counter: { signal: VDM_PropStatus_Counter, modulus: 15 }
    checksum: { signal: VDM_PropStatus_Checksum, kind: crc8, polynomial: 0x1d, final_xor: 0x9a }
  # The vehicle has its own uses for 0x120, 0x130, 0x140, 0x150 and 0x204.
  reports: off
  messages:
    DRIVER_REQUEST: off
    GOAL_X: { id: 0x18ff3080 }
    GOAL_Y: { id: 0x18ff3180 }
    OBSTACLE_PLACE: { id: 0x18ff4080 }
    OBSTACLE_SHAPE: { id: 0x18ff4180 }
    FIELD_NUDGE: { id: 0x18ff5080 }
