import { Records } from "../../base/memory/records";
import { Track } from "./track";

const CLUSTERS: i32 = 3;
const ROUNDS: i32 = 8;
/** Samples vote if they bend at least this share of the most. */
const VOTING_SHARE: f64 = 0.5;

@final
@unmanaged
class Cluster {
  x: f64 = 0;
  y: f64 = 0;
  sumX: f64 = 0;
  sumY: f64 = 0;
  sumCurvature: f64 = 0;
  sumIndex: f64 = 0;
  votes: f64 = 0;
}

/**
 * Finds a bend's point of greatest curvature, p_c, as Gim 2014 does. This is the circle transform in its gradient form:
 * each sample votes for the centre that its heading and curvature imply. The votes are clustered by k-means (eq 10), and
 * the tightest cluster wins, which noise in a single sample cannot do.
 */
@final
@unmanaged
export class Apex {
  private readonly clusters: Records<Cluster> = new Records<Cluster>(CLUSTERS);
  private x: f64 = 0;
  private y: f64 = 0;

  constructor(private readonly track: Track) {}

  /** Returns the sample, for a bend to the left (`side` 1) or right. */
  find(first: i32, last: i32, side: f64): i32 {
    const track = this.track;
    let peak = first;
    for (let i = first; i <= last; i++) {
      if (side * track.sample(i).curvature > side * track.sample(peak).curvature) peak = i;
    }
    const least = VOTING_SHARE * side * track.sample(peak).curvature;
    if (least <= 0) return peak;
    for (let k = 0; k < CLUSTERS; k++) {
      let seed = peak;
      const way = k - 1;
      while (way != 0 && seed > first && seed < last && side * track.sample(seed + way).curvature >= least) seed += way;
      this.vote(seed);
      this.clusters.at(k).x = this.x;
      this.clusters.at(k).y = this.y;
    }
    for (let round = 0; round < ROUNDS; round++) this.assign(first, last, side, least);
    let tightest = this.clusters.at(1);
    for (let k = 0; k < CLUSTERS; k++) {
      const cluster = this.clusters.at(k);
      if (cluster.sumCurvature * tightest.votes > tightest.sumCurvature * cluster.votes) tightest = cluster;
    }
    return tightest.votes > 0 ? <i32>Math.round(tightest.sumIndex / tightest.votes) : peak;
  }

  private vote(index: i32): void {
    const sample = this.track.sample(index);
    this.x = sample.x - Math.sin(sample.headingRad) / sample.curvature;
    this.y = sample.y + Math.cos(sample.headingRad) / sample.curvature;
  }

  private assign(first: i32, last: i32, side: f64, least: f64): void {
    for (let k = 0; k < CLUSTERS; k++) {
      const cluster = this.clusters.at(k);
      cluster.sumX = cluster.sumY = cluster.sumCurvature = cluster.sumIndex = cluster.votes = 0;
    }
    for (let i = first; i <= last; i++) {
      const curvature = side * this.track.sample(i).curvature;
      if (curvature < least) continue;
      this.vote(i);
      const cluster = this.nearest();
      cluster.sumX += this.x;
      cluster.sumY += this.y;
      cluster.sumCurvature += curvature;
      cluster.sumIndex += i;
      cluster.votes++;
    }
    for (let k = 0; k < CLUSTERS; k++) {
      const cluster = this.clusters.at(k);
      if (cluster.votes == 0) continue;
      cluster.x = cluster.sumX / cluster.votes;
      cluster.y = cluster.sumY / cluster.votes;
    }
  }

  private nearest(): Cluster {
    let nearest = this.clusters.at(0);
    for (let k = 1; k < CLUSTERS; k++) {
      const cluster = this.clusters.at(k);
      if (Math.hypot(cluster.x - this.x, cluster.y - this.y) < Math.hypot(nearest.x - this.x, nearest.y - this.y))
        nearest = cluster;
    }
    return nearest;
  }
}
