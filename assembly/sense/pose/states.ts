/** The pose filter's states. Vectors are in the vehicle's frame: ahead, then to the left. */
export enum Of {
  /** Corrections to the pose, which are folded into it after each measurement. */
  Ahead,
  Left,
  Heading,
  Speed,
  Accel,
  /** What the steering sensor reads with the wheels straight; and its errors of scale, overall and from side to side. */
  Zero,
  Gain,
  Asymmetry,
  /** What the understeer gradient and the rear tyres' compliance are beyond the vehicle file's. */
  Understeer,
  RearCompliance,
  /** The free travel between the sensor and the wheels. */
  Play,
  /** Curvature that nothing else explains. It fades with distance. */
  Disturbance,
  /** The rear axle's side slip beyond the model's. Only two antennas can tell it from the heading. */
  Slip,
  /** What a slope or the wind accelerates the body by. It keeps its direction on the map while the vehicle turns. */
  PushAhead,
  PushLeft,
  /** The receiver's slow error, which does so too. */
  WanderAhead,
  WanderLeft,
  /** How far roll that is not measured has moved the antenna. */
  Sway,
  /** The time constant with which the receiver smooths its velocity. */
  VelocityLag,
  /** A gyro's yaw less the heading, and its rate. */
  GyroOffset,
  GyroBias,
  Count,
}
