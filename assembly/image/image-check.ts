import { crc32Step } from "../base/math/crc";
import { PassLine, WorkSwitch } from "../boundary/field";
import {
  Anchor,
  Checkpoint,
  Edge,
  Header,
  Image,
  ImageState,
  Leg,
  PathSegment,
  Point,
  Setting,
  SpeedZone,
} from "../boundary/image";
import { Flash, FLASH_WINDOW_BYTES } from "./flash";
import { Route } from "./route";
import { Vehicle } from "./vehicle";

const WINDOWS_PER_SLICE: i32 = 4;

/** Checks the image in slices, and opens the route and the settings if it is whole. */
@final
@unmanaged
export class ImageCheck {
  state: ImageState = ImageState.Checking;
  private totalBytes: i32 = 0;
  private checkedBytes: i32 = Header.Crc + 4;
  private crc: u32 = 0xffffffff;

  constructor(
    private readonly flash: Flash,
    private readonly route: Route,
    private readonly vehicle: Vehicle,
  ) {}

  advance(): void {
    const flash = this.flash;
    if (this.totalBytes == 0) this.state = this.readHeader();
    if (this.state != ImageState.Checking) return;
    // Opening has a slice of its own, which the loop then leaves empty.
    if (this.checkedBytes == this.totalBytes) this.state = this.open();
    for (let i = 0; i < WINDOWS_PER_SLICE && this.checkedBytes < this.totalBytes; i++) {
      const count = min(FLASH_WINDOW_BYTES, this.totalBytes - this.checkedBytes);
      const bytes = flash.read(this.checkedBytes, count);
      let crc = this.crc;
      for (let j = 0; j < count; j++) crc = crc32Step(crc, bytes[j]);
      this.crc = crc;
      this.checkedBytes += count;
    }
  }

  private readHeader(): ImageState {
    const flash = this.flash;
    if (flash.size < Header.Bytes || flash.word(Header.Magic) != Image.Magic) return ImageState.Missing;
    if (flash.word(Header.Version) > Image.Version) return ImageState.NewerFormat;
    this.totalBytes = flash.word(Header.TotalBytes);
    const isWhole = this.totalBytes >= Header.Bytes && this.totalBytes <= min(flash.size, Image.MaxBytes);
    return isWhole && flash.word(Header.Version) > 0 ? ImageState.Checking : ImageState.Corrupt;
  }

  private open(): ImageState {
    const flash = this.flash;
    const lengthMm = flash.word(Header.LengthMm);
    const isSound =
      <i32>~this.crc == flash.word(Header.Crc) &&
      lengthMm > 0 &&
      lengthMm <= Image.MaxLengthMm &&
      this.holds(Header.SettingsAt, Header.SettingCount, 4, Setting.AssistRadPerNm) &&
      this.holds(Header.AnchorsAt, Header.AnchorCount, Anchor.Bytes, 1) &&
      this.holds(Header.PointsAt, Header.PointCount, Point.Bytes, 2) &&
      this.holds(Header.EdgesAt, Header.EdgeCount, Edge.Bytes, 0) &&
      (flash.word(Header.Version) == 1 || this.holds(Header.SegmentsAt, Header.SegmentCount, PathSegment.Bytes, 0)) &&
      (flash.word(Header.Version) < 3 || this.holdsFormat3()) &&
      this.holds(Header.ActuatorAt, Header.ActuatorBytes, 1, 0);
    if (!isSound || !this.route.open()) return ImageState.Corrupt;
    const count = min(flash.word(Header.SettingCount), Setting.Count);
    return this.vehicle.load(flash.read(flash.word(Header.SettingsAt), 4 * count), count)
      ? ImageState.Good
      : ImageState.BadSetting;
  }

  private holdsFormat3(): bool {
    return (
      this.holds(Header.LegsAt, Header.LegCount, Leg.Bytes, 1) &&
      this.holds(Header.SpeedZonesAt, Header.SpeedZoneCount, SpeedZone.Bytes, 0) &&
      this.holds(Header.CheckpointsAt, Header.CheckpointCount, Checkpoint.Bytes, 0) &&
      this.holds(Header.WorkSwitchesAt, Header.WorkSwitchCount, WorkSwitch.Bytes, 0) &&
      this.holds(Header.PassLinesAt, Header.PassLineCount, PassLine.Bytes, 0)
    );
  }

  /** Whether a table lies inside the image, aligned and with enough entries. */
  private holds(atField: Header, countField: Header, entryBytes: i32, least: i32): bool {
    const at = this.flash.word(atField);
    const count = this.flash.word(countField);
    if (at < Header.SegmentsAt || at > this.totalBytes || (at & 3) != 0) return false;
    return count >= least && count <= (this.totalBytes - at) / entryBytes;
  }
}
