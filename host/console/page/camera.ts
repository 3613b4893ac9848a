import type * as Leaflet from "leaflet";
import { placed } from "../../base/geometry/plane.js";
import { wrapAngle } from "../../base/numbers.js";
import type { Place, XY } from "../../report/data.js";
import { byId } from "../../report/page/dom.js";
import { createMap, onMap } from "../../report/page/map.js";
import { onClick, setPressed } from "./controls.js";
import { ruleGround } from "./ground.js";

declare const L: typeof Leaflet;

const VIEWS = ["ahead", "north", "all"] as const;
/** Following the vehicle, the map is at first so many wheelbases high; and looking ahead, the vehicle is this share below the middle. */
const WHEELBASES = 24;
const LOWERED = 0.25;
/** The map turns after the vehicle with this lag, which keeps the heading's noise out. */
const TURN_MS = 350;

type View = (typeof VIEWS)[number];

/** Where the map looks. Leaflet cannot turn a map, so to look ahead its element is turned, and made large enough for that. */
export class Camera {
  readonly map = createMap(byId("map"), {
    zoomControl: false,
    zoomAnimation: false,
    zoomSnap: 0,
    trackResize: false,
    keyboard: false,
    doubleClickZoom: false,
    boxZoom: false,
    renderer: L.canvas({ padding: 0 }),
  }).setView([0, 0], 3);
  private readonly frame = byId("frame");
  private view: View = "ahead";
  private pose: Place | undefined;
  private upRad = Math.PI / 2;
  private followedMs = 0;
  private wheelbaseM = 1;
  private followZoom: number | undefined;

  /** `boundsOf` gives all that there is to see, if anything. */
  constructor(private readonly boundsOf: () => Leaflet.LatLngBounds) {
    ruleGround(this.map);
    const scale = L.control.scale({ imperial: false }).addTo(this.map).getContainer();
    if (scale) byId("scale").append(scale);
    for (const view of VIEWS) onClick(`view-${view}`, () => this.choose(view));
    onClick("zoom-in", () => this.zoom(0.5));
    onClick("zoom-out", () => this.zoom(-0.5));
    new ResizeObserver(() => this.choose(this.view)).observe(this.frame);
  }

  private get isFollowing(): boolean {
    return this.view !== "all" && this.pose !== undefined;
  }

  /** For another map grid. */
  reset(wheelbaseM: number): void {
    const zoom = wheelbaseM === this.wheelbaseM && this.isFollowing ? this.map.getZoom() : undefined;
    [this.pose, this.wheelbaseM, this.followZoom] = [undefined, wheelbaseM, zoom];
    this.choose(this.view);
  }

  nextView(): void {
    this.choose(VIEWS[(VIEWS.indexOf(this.view) + 1) % VIEWS.length]);
  }

  follow(pose: Place): void {
    const isFirst = !this.pose;
    this.pose = pose;
    const share = isFirst ? 1 : 1 - Math.exp((this.followedMs - performance.now()) / TURN_MS);
    this.upRad += share * wrapAngle(pose[2] - this.upRad);
    this.followedMs = performance.now();
    if (isFirst) this.apply();
    else if (this.isFollowing) this.aim(pose, this.map.getZoom());
  }

  /** The place under a point of the window. */
  placeAt({ clientX, clientY }: MouseEvent): XY {
    const { x, y, width, height } = this.frame.getBoundingClientRect();
    const [middle, scale] = [this.map.containerPointToLatLng(this.map.getSize().divideBy(2)), 2 ** this.map.getZoom()];
    const seen = { x: (clientX - x - width / 2) / scale, y: (y + height / 2 - clientY) / scale };
    const place = placed({ x: middle.lng, y: middle.lat, heading: this.turnRad }, seen);
    return [place.x, place.y];
  }

  private get turnRad(): number {
    return this.isFollowing && this.view === "ahead" ? this.upRad - Math.PI / 2 : 0;
  }

  private choose(view: View): void {
    if (this.isFollowing) this.followZoom = this.map.getZoom();
    this.view = view;
    for (const other of VIEWS) setPressed(byId(`view-${other}`), other === view);
    this.apply();
  }

  private apply(): void {
    const { map, frame, pose, isFollowing } = this;
    const side =
      isFollowing && this.view === "ahead"
        ? `${Math.ceil(Math.hypot(frame.clientWidth, frame.clientHeight))}px`
        : "100%";
    Object.assign(map.getContainer().style, { width: side, height: side });
    map.invalidateSize({ animate: false });
    map.dragging[isFollowing ? "disable" : "enable"]();
    map.options.scrollWheelZoom = map.options.touchZoom = isFollowing ? "center" : true;
    if (pose && isFollowing)
      return this.aim(pose, this.followZoom ?? Math.log2(frame.clientHeight / (WHEELBASES * this.wheelbaseM)));
    const bounds = this.boundsOf();
    this.turn();
    if (bounds.isValid()) map.fitBounds(bounds, { padding: [50, 50], maxZoom: 4, animate: false });
  }

  private zoom(step: number): void {
    const zoom = this.map.getZoom() + step;
    if (this.pose && this.isFollowing) this.aim(this.pose, zoom);
    else this.map.setZoom(zoom);
  }

  private aim([x, y]: Place, zoom: number): void {
    const aheadM = this.view === "ahead" ? (LOWERED * this.frame.clientHeight) / 2 ** zoom : 0;
    const middle = placed({ x, y, heading: this.upRad }, { x: aheadM, y: 0 });
    this.map.setView(onMap([middle.x, middle.y]), zoom, { animate: false });
    this.turn();
  }

  private turn(): void {
    const { style } = this.map.getContainer();
    style.transform = `translate(-50%, -50%) rotate(${this.turnRad}rad)`;
    style.setProperty("--turn", `${this.turnRad}rad`);
  }
}
