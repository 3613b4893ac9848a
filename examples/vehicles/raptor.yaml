# A minivan with New Eagle's Raptor drive-by-wire kit. The kit's own DBC file can take the place of this one. The body's
# sizes and the periods are examples: measure yours. The kit also expects the pedal and gear requests, which are for
# whatever controls the speed to send.
# yaml-language-server: $schema=../../schemas/vehicle.schema.json
version: 1

wheelbase_m: 3.1
width_m: 2.0
front_overhang_m: 1.0
rear_overhang_m: 1.1
min_radius_m: 5.5

steer_rate_radps: 0.5

receiver:
  antenna_x_m: 1.2

actuator:
  protocol: dbc
  file: raptor.dbc
  steering_ratio: 16.2
  command:
    message: AKit_SteeringRequest
    period_ms: 20
    angle: { signal: AKit_SteeringWhlAngleReq, unit: deg, positive: left } # this also sets AKit_SteeringReqType
    enable: { signal: AKit_SteerCtrlEnblReq, steering: 1, released: 0 }
    constants:
      AKit_SteeringWhlAngleVelocityLim: { steering: 500, released: 0 }
    counter: { signal: AKit_SteerRollingCntr }
    checksum: { signal: AKit_SteeringChecksum, kind: crc8-j1850 }
  also:
    - message: AKit_GlobalEnbl
      enable: { signal: AKit_GlobalByWireEnblReq, steering: 1, released: 0 }
      counter: { signal: AKit_GlobalEnblRollingCntr }
      checksum: { signal: Akit_GlobalEnblChecksum, kind: crc8-j1850 }
  feedback:
    - message: DBW_SteeringReport
      period_ms: 20
      angle: { signal: DBW_SteeringWhlAngleAct, unit: deg, positive: left }
      active: { signal: DBW_SteeringEnabled, values: [1] }
      override: { signal: DBW_SteeringDriverActivity, values: [1] }
      fault: { signal: DBW_SteeringFault, values: [1] }
      counter: { signal: DBW_SteeringRollingCntr }

bus:
  engage: { message: DBW_DriverInputs, period_ms: 50, signal: DBW_DrvInptCruiseResumeBtn, values: [1], kind: button }
  gear:
    { message: DBW_PrndReport, period_ms: 50, signal: DBW_PrndStateActual, forward: { range: [4, 8] }, reverse: [2] }
