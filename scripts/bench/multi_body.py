"""The multi-body BMW 320i of commonroad-vehicle-models, a step at a time.

Each line in is a road-wheel angle, an acceleration and a duration. Each line out is the rear axle's x and y, the heading,
the forward speed, the sideways speed at the rear axle, and the yaw rate. It starts at the origin, facing along x.
"""

import math
import sys

from vehiclemodels.init_mb import init_mb
from vehiclemodels.parameters_vehicle2 import parameters_vehicle2
from vehiclemodels.vehicle_dynamics_mb import vehicle_dynamics_mb

STEP_S = 0.001
# The wheels' spin is too stiff for such steps at lower speeds.
LEAST_MPS = 5.0
X, Y, STEER, FORWARD, HEADING, YAW_RATE, SIDEWAYS = 0, 1, 2, 3, 4, 5, 10


def main() -> None:
    car = parameters_vehicle2()
    state = init_mb([car.b, 0, 0, LEAST_MPS, 0, 0, 0], car)
    for line in sys.stdin:
        steer_rad, accel_mps2, seconds = map(float, line.split())
        for _ in range(round(seconds / STEP_S)):
            state[STEER] = steer_rad
            rates = vehicle_dynamics_mb(state, [0, max(accel_mps2, 2 * (LEAST_MPS - state[FORWARD]))], car)
            state = [value + STEP_S * rate for value, rate in zip(state, rates, strict=True)]
        heading = state[HEADING]
        axle = (state[X] - car.b * math.cos(heading), state[Y] - car.b * math.sin(heading))
        print(*axle, heading, state[FORWARD], state[SIDEWAYS] - car.b * state[YAW_RATE], state[YAW_RATE], flush=True)


if __name__ == "__main__":
    main()
