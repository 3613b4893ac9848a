import { placed, type Pose } from "../../base/geometry/plane.js";
import { wrapAngle } from "../../base/numbers.js";
import type { CanFrame } from "../../formats/can/frame.js";
import { encodeMessage } from "../../formats/can/protocol.js";
import type { Sighted, Surroundings } from "../../formats/scene/surroundings.js";
import { Random } from "./random.js";

const RANGE_M = 120;
const SCAN_TICKS = 10;
const LATENCY_TICKS = 3;
const PER_TICK = 3;
const NOISE_M = 0.03;

/**
 * An obstacle sensor, such as a radar with its tracker. It sees all round and through things, reports the nearest 30, and
 * sends a heartbeat for every scan.
 */
export class Sensor {
  private readonly random: Random;
  private readonly ids = new Map<number, number>();
  private waiting: { tick: number; box: Sighted }[] = [];
  private count = 0;
  private objects = 0;

  constructor(
    private readonly surroundings: Surroundings | undefined,
    private readonly tickS: number,
    seed: number,
  ) {
    this.random = new Random(seed, 3);
  }

  send(tick: number, body: Pose): CanFrame[] {
    if (tick % SCAN_TICKS === 0) this.scan(tick, body);
    const heartbeat = tick % SCAN_TICKS === LATENCY_TICKS ? [this.heartbeat(tick)] : [];
    return [...heartbeat, ...this.reports(tick)];
  }

  private heartbeat(tick: number): CanFrame {
    return encodeMessage("OBSTACLE_SCAN", Math.floor(tick / SCAN_TICKS), { Objects: this.objects });
  }

  private reports(tick: number): CanFrame[] {
    const due = this.waiting.slice(0, PER_TICK).filter((report) => tick - report.tick >= LATENCY_TICKS);
    this.waiting = this.waiting.slice(due.length);
    return due.flatMap(({ tick: seenTick, box }) => {
      const [count, Id] = [this.count++, box.key];
      // Sizes are rounded up to the signals' steps.
      const shape = {
        Length: box.lengthM + 0.049,
        Width: box.widthM + 0.024,
        Speed: box.speedMps,
        Heading: box.heading,
      };
      return [
        encodeMessage("OBSTACLE_PLACE", count, { Id, Age: (tick - seenTick) * this.tickS, Ahead: box.x, Left: box.y }),
        encodeMessage("OBSTACLE_SHAPE", count, { Id, ...shape }),
      ];
    });
  }

  private scan(tick: number, body: Pose): void {
    const seen = this.surroundings?.within(RANGE_M, body, tick * this.tickS).slice(0, PER_TICK * SCAN_TICKS) ?? [];
    this.objects = seen.length;
    for (const key of this.ids.keys()) if (!seen.some((box) => box.key === key)) this.ids.delete(key);
    for (const box of seen) {
      const [x, y] = [box.x - body.x, box.y - body.y].map((metres) => metres + this.random.normal(NOISE_M));
      const own = placed({ x: 0, y: 0, heading: -body.heading }, { x, y });
      this.waiting.push({
        tick,
        box: { ...box, ...own, heading: wrapAngle(box.heading - body.heading), key: this.idOf(box.key) },
      });
    }
  }

  private idOf(key: number): number {
    let id = this.ids.get(key) ?? key % 256;
    while (!this.ids.has(key) && [...this.ids.values()].includes(id)) id = (id + 1) % 256;
    this.ids.set(key, id);
    return id;
  }
}
