import { greater, HUGE, lesser } from "../../base/math/scalar";
import { Floats } from "../../base/memory/floats";
import { copyRecord, Records } from "../../base/memory/records";
import { CurvePoint } from "../../base/spline/cubic";
import { Vehicle } from "../../image/vehicle";
import { Place } from "../path/lane";
import { Stretch } from "../path/stretch";
import { Contact, cornerAt, minimumAt, minimumM, turnsUp } from "./contact";
import { INTERVALS, SpanModel } from "./span-model";
import { RESERVE, StepProblem } from "./step-problem";
import { Window } from "./window";

/** Cuts that close in on a minimum between two samples. The first finds a kerb's corner; each quarters a curve's error. */
const CUTS: i32 = 3;
const HALVINGS: i32 = 4;
const MAX_CORNERS: i32 = 4;
/** In knot spacings: a minimum gets a row when it has less room than the first, and is hunted down below the second. */
const NEAR: f32 = 0.06;
const TIGHT: f32 = 0.01;
const PRECISION: f32 = 6e-4;
/** In knot spacings: a probe that is sure of more room than this counts as far. */
const FAR: f32 = 0.05;
/** From this span on, many replans are still to come. There every probe does, if that misses less than so many knot spacings. */
const SKETCHED_SPAN: i32 = 20;
const SKETCHED_DIP: f32 = 0.08;
/** Where the side of the body bulges furthest past its axle and nose when the path changes hand, as a share of the nose. */
const FLANK: f32 = 0.6;
/** The cosine beyond which the lane runs against the path. */
const OPPOSED: f32 = -0.5;

/** On each side. */
enum Probe {
  Axle,
  Nose,
  Tail,
  Flank,
  Count,
}

const PROBES: i32 = 2 * Probe.Count;

/**
 * Daniel 2011's validity area, for the whole body. What a rectangle sweeps is bounded by the tracks of a few probes on
 * its sides: the corners, the ends of the rear axle, and the flanks. Each is kept inside its edge of the lane at fixed
 * samples, and wherever it comes closest to that edge, which is how a kerb's corner gets a row. A probe that is far
 * from its edge is looked at only where the span ends.
 */
@final
@unmanaged
export class ValidityArea {
  readonly stretch: Stretch;
  private readonly contacts: Records<Contact> = new Records<Contact>(INTERVALS + 1);
  private readonly left: Contact = new Contact();
  private readonly middle: Contact = new Contact();
  private readonly right: Contact = new Contact();
  private readonly falling: Contact = new Contact();
  private readonly rising: Contact = new Contact();
  private readonly cut: Contact = new Contact();
  private readonly pose: CurvePoint = new CurvePoint();
  private readonly place: Place = new Place();
  private readonly gradient: Floats = new Floats(4);
  /** The room of the axle and the nose on each side, at the end of the span whose index follows. */
  private readonly endRoomsM: Floats = new Floats(4);
  private endedSpan: i32 = -1;
  /** A probe with more room than this at both ends of the span is nowhere near the edge. */
  private farM: f32 = 0;
  /** The next probe of the span, and a bit for each on its side that has been near the edge. */
  private next: i32 = PROBES;
  private near: i32 = 0;
  /** The probe: its side (1 left, -1 right), its place on the body, and the clearance it needs. */
  private side: f32 = 0;
  private aheadM: f32 = 0;
  private leftM: f32 = 0;
  private neededM: f32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly window: Window,
    private readonly model: SpanModel,
    private readonly step: StepProblem,
  ) {
    this.stretch = new Stretch(window.lane);
  }

  get isDone(): bool {
    return this.next == PROBES;
  }

  /** Takes up the selected span. Spans must come in order. */
  begin(): void {
    const vehicle = this.vehicle;
    const model = this.model;
    const window = this.window;
    const spacingM = vehicle.knotSpacingM;
    this.stretch.survey(window.firstSegmentOf(model.index), window.lastSegmentOf(model.index));
    this.neededM = window.laneMarginOf(model.index) + RESERVE * spacingM + (vehicle.wholeBody ? 0 : vehicle.halfWidthM);
    const start = model.sample(0);
    const end = model.sample(INTERVALS);
    const lengthM = greater(start.pace, end.pace);
    const bend = greater(abs(start.curvature), abs(end.curvature));
    const change = abs(end.curvature - start.curvature);
    const dipM = this.stretch.dipM(lengthM) + (lengthM * (bend * lengthM + change * vehicle.noseM)) / 8;
    const isSketched = !this.step.isBold && model.index >= SKETCHED_SPAN && dipM < SKETCHED_DIP * spacingM;
    this.farM = isSketched ? -HUGE : FAR * spacingM + dipM;
    if (model.index == 0 || model.index != this.endedSpan + 1) this.endRoomsM.clear(4);
    this.endedSpan = model.index;
    this.next = 0;
  }

  /** Gives up a span that was half done. */
  cancel(): void {
    this.next = PROBES;
  }

  /** Adds probes' rows until the span is done, or the stretch has counted so much work. */
  addRows(mostWork: i32): void {
    const vehicle = this.vehicle;
    do {
      const isLeft = this.next < Probe.Count;
      const probe = this.next++ & (Probe.Count - 1);
      const endRoomM = this.endRoomsM.from(isLeft ? probe : 2 + probe);
      if (probe == Probe.Axle) {
        this.side = isLeft ? 1 : -1;
        this.leftM = vehicle.wholeBody ? this.side * vehicle.halfWidthM : 0;
        this.near = this.addIfNear(0, endRoomM) ? 1 << Probe.Axle : 0;
        if (!vehicle.wholeBody) this.next += Probe.Count - 1;
      } else if (probe == Probe.Nose) {
        if (this.addIfNear(vehicle.noseM, endRoomM)) this.near |= 1 << Probe.Nose;
        if (this.near == 0 && !this.hasLongTail) this.next += Probe.Count - Probe.Tail;
      } else if (probe == Probe.Tail) {
        if (this.near & (1 << Probe.Axle) || this.hasLongTail) this.addProbe(-vehicle.tailM);
      } else if (this.near != 0 && this.isUnwinding) {
        this.addProbe(FLANK * vehicle.noseM);
      }
    } while (!this.isDone && this.stretch.work < mostWork);
  }

  /** A short one keeps close to the axle's track. */
  private get hasLongTail(): bool {
    return this.vehicle.tailM > this.vehicle.noseM / 2;
  }

  /** Only on the inside of a turn that is ending can the flank stick out past the axle and the nose. */
  private get isUnwinding(): bool {
    const change = this.model.sample(INTERVALS).curvature - this.model.sample(0).curvature;
    return -this.side * change > 0.02 * this.vehicle.maxCurvature;
  }

  /** `endRoomM` holds the probe's room at the end of the last span, and takes this one's. Returns whether it was near. */
  private addIfNear(aheadM: f32, endRoomM: Floats): bool {
    const end = this.contacts.at(INTERVALS);
    this.aheadM = aheadM;
    this.touch(1, this.model.sample(INTERVALS), end);
    const isFar = lesser(endRoomM[0], end.roomM) > this.farM;
    endRoomM[0] = end.roomM;
    if (!isFar) this.addSamples(2);
    else if (end.roomM < this.step.reachM) this.addSampleRow(INTERVALS, end);
    return !isFar;
  }

  private addProbe(aheadM: f32): void {
    this.aheadM = aheadM;
    this.touch(1, this.model.sample(INTERVALS), this.contacts.at(INTERVALS));
    this.addSamples(INTERVALS);
  }

  /** Adds rows at every `stride`-th sample, and at each minimum between samples. The last has been touched. */
  private addSamples(stride: i32): void {
    const contacts = this.contacts;
    const reachM = this.step.reachM;
    for (let i = INTERVALS - 1; i >= 0; i--) this.touch(<f32>i / <f32>INTERVALS, this.model.sample(i), contacts.at(i));
    for (let i = 1; i <= INTERVALS; i++) {
      const before = contacts.at(i - 1);
      const contact = contacts.at(i);
      if (contact.roomM < (i & (stride - 1) ? 0 : reachM)) this.addSampleRow(i, contact);
      if (before.segment != contact.segment || turnsUp(before, contact)) this.searchBetween(before, contact);
    }
  }

  private searchBetween(before: Contact, after: Contact): void {
    let from = before;
    for (let i = 0; i < MAX_CORNERS && this.mayHideCorner(from, after); i++) {
      this.searchCorner(from, after);
      from = this.right;
    }
    this.addMinimum(from, after);
  }

  /** Where the nearest segment changes, room can turn or jump without a trace in the slopes at the samples. */
  private mayHideCorner(before: Contact, after: Contact): bool {
    if (before.segment == after.segment) return false;
    const spacingM = this.vehicle.knotSpacingM;
    const turn = abs(after.inwardX - before.inwardX) + abs(after.inwardY - before.inwardY);
    const dipM = (after.u - before.u) * (greater(abs(before.slope), abs(after.slope)) + (turn * spacingM) / 2);
    return dipM > PRECISION * spacingM && lesser(before.roomM, after.roomM) - dipM < TIGHT * spacingM;
  }

  /** Halves its way to the first change of segment, and leaves `right` just past it. */
  private searchCorner(before: Contact, after: Contact): void {
    const left = this.left;
    const right = this.right;
    const middle = this.middle;
    copyRecord<Contact>(left, before);
    copyRecord<Contact>(right, after);
    for (let i = 0; i < HALVINGS && this.mayHideCorner(left, right); i++) {
      this.touchAt((left.u + right.u) / 2, middle);
      const isBefore = middle.segment == left.segment;
      if (isBefore) this.addMinimum(left, middle);
      copyRecord<Contact>(isBefore ? left : right, middle);
    }
    if (left.segment == right.segment || right.insetSlope <= left.insetSlope) {
      this.addMinimum(left, right);
      return;
    }
    const u = cornerAt(left, right);
    const isLowPoint = left.roomAt(u) < right.roomAt(u) ? left.slope < 0 : right.slope > 0;
    middle.blend(left, right, u);
    if (isLowPoint && middle.roomM < NEAR * this.vehicle.knotSpacingM) this.addRow(middle);
  }

  /** If room turns up between two contacts, closes in on the minimum by cutting where their tangents meet. */
  private addMinimum(before: Contact, after: Contact): void {
    const spacingM = this.vehicle.knotSpacingM;
    if (!turnsUp(before, after) || minimumM(before, after) > NEAR * spacingM) return;
    const falling = this.falling;
    const rising = this.rising;
    const cut = this.cut;
    copyRecord<Contact>(falling, before);
    copyRecord<Contact>(rising, after);
    for (let i = 0; i < CUTS; i++) {
      if (abs(lesser(falling.roomM, rising.roomM) - minimumM(falling, rising)) < PRECISION * spacingM) break;
      this.touchAt(minimumAt(falling, rising), cut);
      copyRecord<Contact>(cut.slope < 0 ? falling : rising, cut);
    }
    cut.blend(falling, rising, minimumAt(falling, rising));
    this.addRow(cut);
  }

  private touchAt(u: f32, out: Contact): void {
    this.model.curve.evaluate(u, this.pose);
    this.touch(u, this.pose, out);
  }

  private touch(u: f32, pose: CurvePoint, out: Contact): void {
    const place = this.place;
    const armX = this.aheadM * pose.tangentX - this.leftM * pose.tangentY;
    const armY = this.aheadM * pose.tangentY + this.leftM * pose.tangentX;
    this.stretch.locate(pose.x + armX, pose.y + armY, place);
    const normalX = place.normalX;
    const normalY = place.normalY;
    // Over the way back of a hairpin, the body's left faces the lane's right.
    const side = normalY * pose.tangentX - normalX * pose.tangentY < OPPOSED ? -this.side : this.side;
    const widening = place.widening(side);
    const trackX = pose.pace * (pose.tangentX - pose.curvature * armY);
    const trackY = pose.pace * (pose.tangentY + pose.curvature * armX);
    const inwardX = widening * normalY - side * normalX;
    const inwardY = -side * normalY - widening * normalX;
    const roomM = place.clearanceM(side) - this.neededM;
    out.insetM = -side * place.offsetM;
    out.segment = place.segment;
    out.u = u;
    out.roomM = roomM;
    out.slope = inwardX * trackX + inwardY * trackY;
    out.inwardX = inwardX;
    out.inwardY = inwardY;
    out.insetSlope = -side * (normalX * trackX + normalY * trackY);
  }

  private addSampleRow(sample: i32, contact: Contact): void {
    this.model.moveToSample(sample);
    this.require(contact);
  }

  private addRow(contact: Contact): void {
    this.model.moveTo(contact.u);
    this.require(contact);
  }

  private require(contact: Contact): void {
    const model = this.model;
    const along = contact.inwardX * model.at.tangentX + contact.inwardY * model.at.tangentY;
    const across = contact.inwardY * model.at.tangentX - contact.inwardX * model.at.tangentY;
    model.poseGradient(contact.inwardX, contact.inwardY, this.aheadM * across - this.leftM * along, this.gradient);
    this.step.require(contact.roomM, this.gradient);
  }
}
