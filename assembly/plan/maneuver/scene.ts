import { gridToMetres } from "../../base/math/units";
import { Edge, Header } from "../../boundary/image";
import { Flash } from "../../image/flash";
import { Obstacles } from "./obstacles";

const EDGES_PER_SLICE: i32 = 128;

/** The image's fixed obstacles. */
@final
@unmanaged
export class Scene {
  isRead: bool = true;
  private next: i32 = 0;

  constructor(private readonly flash: Flash) {}

  rewind(): void {
    this.next = 0;
    this.isRead = false;
  }

  /** Offers the next few edges to `into`, in metres from a point of the map grid. */
  read(originX: i32, originY: i32, into: Obstacles): void {
    const flash = this.flash;
    const edgesAt = flash.word(Header.EdgesAt);
    const count = flash.word(Header.EdgeCount);
    const end = min(this.next + EDGES_PER_SLICE, count);
    for (; this.next < end; this.next++) {
      const edge = flash.read(edgesAt + this.next * Edge.Bytes, Edge.Bytes);
      into.add(
        gridToMetres(edge.read<i32>(Edge.FromX) - originX),
        gridToMetres(edge.read<i32>(Edge.FromY) - originY),
        gridToMetres(edge.read<i32>(Edge.ToX) - originX),
        gridToMetres(edge.read<i32>(Edge.ToY) - originY),
      );
    }
    this.isRead = end == count;
  }
}
