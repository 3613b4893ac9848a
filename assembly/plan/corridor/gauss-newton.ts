import { lesser } from "../../base/math/scalar";
import { Workspace } from "../../base/memory/workspace";
import { QpStatus } from "../../boundary/calls";
import { Route } from "../../image/route";
import { Vehicle } from "../../image/vehicle";
import { Lane } from "../path/lane";
import { Span } from "../path/span";
import { BoundaryConditions } from "./boundary-conditions";
import { Shortcut } from "./shortcut";
import { Smoothness } from "./smoothness";
import { SpanModel } from "./span-model";
import { StepProblem } from "./step-problem";
import { ValidityArea } from "./validity-area";
import { Window } from "./window";

/** The solver's multiplications in a slice. */
const SOLVE_BUDGET: i32 = 2500;
/** In the units of `Stretch`: the work after which a slice begins no further span, and no further probe. */
const SLICE_WORK: i32 = 300;
const MOST_WORK: i32 = 400;
/** That of a span without its probes. */
const SPAN_WORK: i32 = 60;

/** One Gauss-Newton step on the window, in slices: begin, add every span, and solve. */
@final
@unmanaged
export class GaussNewton {
  readonly window: Window;
  readonly model: SpanModel;
  readonly step: StepProblem;
  readonly ends: BoundaryConditions;
  private readonly smoothness: Smoothness;
  private readonly validityArea: ValidityArea;
  private readonly shortcut: Shortcut;
  private nextSpan: i32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly route: Route,
    workspace: Workspace,
  ) {
    const window = new Window(vehicle, new Lane(route));
    const model = new SpanModel(window);
    const step = new StepProblem(model, workspace);
    this.window = window;
    this.model = model;
    this.step = step;
    this.smoothness = new Smoothness(vehicle, model, step);
    this.validityArea = new ValidityArea(vehicle, window, model, step);
    this.shortcut = new Shortcut(vehicle, window, model, step);
    this.ends = new BoundaryConditions(vehicle, route, window, model, step);
  }

  get isLinearised(): bool {
    return this.nextSpan == this.window.spans && this.validityArea.isDone;
  }

  /** Whether the step was solved, and has been taken. */
  get hasMoved(): bool {
    return this.step.solver.status == QpStatus.Optimal;
  }

  /** Given a `boldTrust`, in knot spacings, the step may move the near end as far as the far one. */
  begin(boldTrust: f32 = 0): void {
    this.step.begin(this.window.spans, this.vehicle.knotSpacingM, boldTrust);
    this.nextSpan = 0;
    this.validityArea.cancel();
    this.validityArea.stretch.work = 0;
  }

  /** Whether the slice has had enough. If so, the count starts again. */
  endsSlice(moreWork: i32 = 0): bool {
    const stretch = this.validityArea.stretch;
    stretch.work += SPAN_WORK + moreWork;
    if (stretch.work < SLICE_WORK && !this.isLinearised) return false;
    stretch.work = 0;
    return true;
  }

  addSpans(): void {
    do this.addSpan();
    while (!this.endsSlice());
  }

  /**
   * Adds the next span's energy and rows, and returns its index. The caller may add more of its own.
   * Among many kerbs a span takes several slices, in which this only goes on with it, and returns -1.
   */
  addSpan(): i32 {
    if (!this.validityArea.isDone) {
      this.validityArea.addRows(MOST_WORK);
      return -1;
    }
    const span = this.nextSpan++;
    this.model.select(span);
    this.smoothness.addEnergy();
    this.smoothness.addLimits();
    this.ends.addTerms();
    if (this.ends.isOutside(span)) return span;
    this.shortcut.addRow();
    this.validityArea.begin();
    this.validityArea.addRows(MOST_WORK);
    return span;
  }

  /** Returns true when it has finished. */
  solve(): bool {
    this.step.finish();
    if (this.step.solver.advance(SOLVE_BUDGET) == QpStatus.Running) return false;
    if (this.hasMoved) this.window.apply(this.step.solver.x);
    return true;
  }

  /** Fills in a span from the window, cut to the route. Returns false if nothing of it is left. */
  offer(index: i32, span: Span): bool {
    const window = this.window;
    window.curve(index, span);
    span.originX = window.lane.originX;
    span.originY = window.lane.originY;
    span.direction = this.route.direction;
    span.stationMm = window.point(index + 1).stationMm;
    span.speedLimitMps = this.route.speedLimitMps(span.stationMm, window.point(index + 2).stationMm);
    // The span begins where the one before it ended, with that one's margin.
    span.marginM = lesser(window.marginOf(index - 1), window.marginOf(index));
    return this.ends.trim(index, span);
  }
}
