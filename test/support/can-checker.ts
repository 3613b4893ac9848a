// Judges a can.log by the safety rules alone. It decodes frames by itself, and imports nothing from the product.

const DEG = Math.PI / 180;

/** What each example actuator's command frame asks: an angle or a rate, in steps of `resolution`, or to let go. */
const COMMANDS = {
  steerline: (id, data) =>
    id === "100" && { isOn: (data[1] & 16) > 0, angle: data.readInt16LE(2) * 1e-4, resolution: 1e-4 },
  "shuttle-eps": (id, data) =>
    id === "2B0" && {
      isOn: (data[2] & 3) === 2,
      angle: (-((data.readUInt16BE(0) >> 1) * 0.05 - 819.2) * DEG) / 18,
      resolution: 5e-5,
    },
  odrive: (id, data) =>
    id === "007"
      ? { isOn: data[0] === 8 }
      : id === "00C" && { angle: (data.readFloatLE(0) * 360 * DEG) / 48, resolution: 1e-6 },
  cia402: (id, data) =>
    id === "201" && { isOn: data[0] === 0x0f, angle: (data.readInt32LE(2) * 360 * DEG) / 4096 / 160, resolution: 1e-5 },
  raptor: (id, data) =>
    id === "00002F03" && {
      isOn: (data[6] & 16) > 0,
      angle: (((data.readInt16LE(0) << 18) >> 18) * 0.1 * DEG) / 16.2,
      resolution: 1.1e-4,
    },
  rivian: (id, data) =>
    id === "110" && {
      isOn: (data[1] & 0x30) === 0x10,
      angle: (((data.readUInt16BE(2) >> 1) * 0.1 - 1638.4) * DEG) / 15.2,
      resolution: 1.2e-4,
    },
  isobus: (id, data, car) =>
    id === "0CAD131C" && {
      isOn: (data[2] & 3) === 1,
      angle: Math.atan(((8032 - data.readUInt16LE(0) / 4) / 1000) * car.wheelbase_m),
      resolution: 7e-4,
    },
  keya: (id, data) =>
    id === "06000001" &&
    (data[1] === 0 ? { rate: ((data.readInt16BE(4) / 10) * Math.PI) / 30 / 16 } : { isOn: data[1] === 0x0d }),
};

/** Whether a frame has the engage button down, for those that have one in place of DRIVER_REQUEST's switch. */
const BUTTONS = {
  raptor: (id, data) => (id === "00001F0F" ? (data[3] & 1) > 0 : undefined),
  rivian: (id, data) => (id === "165" ? (data[2] & 16) > 0 : undefined),
};

function limitsAt(car, speed) {
  const perAccel =
    (car.wheelbase_m + (car.front_slip_rad_per_mps2 - car.rear_slip_rad_per_mps2) * speed ** 2) /
    Math.max(speed, 1) ** 2;
  return {
    angle: Math.min(Math.atan(car.wheelbase_m / car.min_radius_m), Math.atan(1.2 * car.lateral_accel_mps2 * perAccel)),
    rate: Math.min(car.steer_rate_radps, car.lateral_jerk_mps3 * perAccel),
  };
}

function framesIn(log) {
  return [...log.matchAll(/^\((\S+)\) \S+ (\w+)#(\w*)$/gm)].map(([, time, id, hex]) => ({
    time: Number(time),
    id,
    data: Buffer.from(hex, "hex"),
  }));
}

/** Returns the breaches in words, and how many steering commands were looked at. The limits may be centred between two zeros. */
export function checkCanLog(log, car, [leastZero, mostZero] = [0, 0]) {
  const frames = framesIn(log);
  const kind = /([\w-]+)\.dbc$/.exec(car.actuator.file)?.[1] ?? car.actuator.protocol ?? "steerline";
  const [decode, button] = [COMMANDS[kind], BUTTONS[kind]];
  const [statusId, trackingId] = [0, 2].map((nth) =>
    ((car.bus?.reports?.id ?? 0x200) + nth).toString(16).toUpperCase(),
  );
  const speeds = frames
    .filter(({ id }) => id === statusId)
    .map(({ time, data }) => ({ time, speed: Math.abs(data.readInt16LE(6)) / 100 }));
  const breaches = [];
  let [wasRequested, requestedAt, isOn, last, lastTracked, commands, status] = [
    true,
    -1,
    false,
    undefined,
    undefined,
    0,
    0,
  ];

  // Speed is reported only every 50 ms, so the lowest nearby, less a little, stands for it.
  const speedAround = (time) => {
    while (status + 1 < speeds.length && speeds[status + 1].time <= time) status++;
    return Math.max(Math.min(...speeds.slice(Math.max(status - 2, 0), status + 2).map(({ speed }) => speed)) - 0.1, 0);
  };
  const checkAngle = (before, now) => {
    const limits = limitsAt(car, speedAround(now.time));
    if (Math.max(now.angle - mostZero, leastZero - now.angle) > limits.angle + now.resolution)
      breaches.push(`angle ${now.angle} at ${now.time}`);
    if (
      before &&
      Math.abs(now.angle - before.angle) > limits.rate * (now.time - before.time + 1e-6) + 1.01 * now.resolution
    ) {
      breaches.push(`rate ${(now.angle - before.angle) / (now.time - before.time)} at ${now.time}`);
    }
    return now;
  };

  for (const { time, id, data } of frames) {
    const isRequested = button ? button(id, data) : id === "120" ? (data[1] & 16) > 0 : undefined;
    if (isRequested && !wasRequested) requestedAt = time;
    wasRequested = isRequested ?? wasRequested;
    if (id === trackingId)
      lastTracked = isOn
        ? checkAngle(lastTracked, { time, angle: data.readInt16LE(6) * 1e-4, resolution: 1e-4 })
        : undefined;
    const command = decode(id, data, car);
    if (!command) continue;
    if (command.isOn && !isOn) {
      if (time - requestedAt > 0.11) breaches.push(`engaged without a fresh request at ${time}`);
      [requestedAt, last] = [-1, undefined];
    }
    isOn = command.isOn ?? isOn;
    if (isOn && !wasRequested && !button) breaches.push(`steering with the switch off at ${time}`);
    if (Math.abs(command.rate) > (isOn ? car.steer_rate_radps + 1e-3 : 0))
      breaches.push(`motor rate ${command.rate} at ${time}`);
    if (isOn && command.angle !== undefined) last = checkAngle(last, { time, ...command });
    if (isOn) commands++;
  }
  return { breaches, commands };
}
