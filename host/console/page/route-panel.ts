// Dropping a file, the options that it is planned with, and what came of it.
import type * as Leaflet from "leaflet";
import { byId, colour, setText, showTiles } from "../../report/page/dom.js";
import { addLine, boundsOf, createMap, drawSite } from "../../report/page/map.js";
import type { PlanOptions } from "../actions.js";
import type { Draft, Drawing, Work } from "../messages.js";
import { act, request, say } from "./connection.js";
import { hasChanged, onClick, sendsOnClick, setChoices, setEnabled, setList, showTab } from "./controls.js";
import { passesNear } from "./passes.js";

declare const L: typeof Leaflet;

const NUMBERS = ["width", "laneWidth", "speed", "line", "field"] as const;
const PREVIEWED_PASSES = 12;
/** An ISOXML export has its files one folder down. */
const FOLDER_DEPTH = 2;

const form = byId<HTMLFormElement>("options");
const input = (name: keyof PlanOptions): HTMLInputElement => form.elements.namedItem(name) as HTMLInputElement;
const preview = createMap(byId("preview-map"), { zoomAnimation: false }).setView([0, 0], 0);
const drawn = L.layerGroup().addTo(preview);
let [work, bounds]: [Work?, Leaflet.LatLngBounds?] = [];

function showRelevant(): void {
  for (const label of form.querySelectorAll<HTMLElement>("[data-for]"))
    label.hidden = !label.dataset.for?.split(" ").includes(input("use").value);
}

function optionsInForm(): PlanOptions {
  const isShown = (name: keyof PlanOptions): boolean => !input(name).closest("label")?.hidden;
  const numbers = NUMBERS.filter((name) => isShown(name) && input(name).value !== "").map((name) => [
    name,
    input(name).valueAsNumber,
  ]);
  const [latDeg, lonDeg] = input("origin").value.split(",").map(Number);
  return {
    ...(Object.fromEntries(numbers) as PlanOptions),
    use: input("use").value as PlanOptions["use"],
    closed: isShown("closed") && input("closed").checked,
    mayReverse: input("mayReverse").checked,
    origin: input("origin").value === "" ? undefined : { latDeg, lonDeg },
  };
}

function fillForm(options: PlanOptions): void {
  const { use = "route", closed = false, mayReverse = true, origin } = options;
  for (const name of NUMBERS) if (name !== "width" || options.width) input(name).value = String(options[name] ?? "");
  [input("use").value, input("closed").checked, input("mayReverse").checked] = [use, closed, mayReverse];
  input("origin").value = origin ? `${origin.latDeg},${origin.lonDeg}` : "";
  showRelevant();
}

async function filesIn(entry: FileSystemEntry, depth: number): Promise<File[]> {
  if (entry.name.startsWith(".")) return [];
  if (entry.isFile)
    return [await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject))];
  if (depth === 0) return [];
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const entries = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
  return (await Promise.all(entries.map((inner) => filesIn(inner, depth - 1)))).flat();
}

/** What was chosen for the last file, such as its line or its origin, is not carried over to the next. */
async function plan(files: readonly File[]): Promise<void> {
  if (!work || files.length === 0) return;
  showTab("route");
  const { maxDroppedBytes, defaults } = work;
  if (files.reduce((sum, { size }) => sum + size, 0) > maxDroppedBytes)
    return say(`${files[0].name}: larger than the limit of ${maxDroppedBytes >> 20} MB. Split it.`, true);
  for (const [index, file] of files.entries()) {
    const query = new URLSearchParams({ name: file.name, ...(index > 0 && { more: "" }) });
    if (!(await request(`/dropped?${query}`, { method: "PUT", body: file }))) return;
  }
  await act({ type: "plan", options: { ...defaults, width: input("width").valueAsNumber || defaults.width } });
}

function setUpDropping(): void {
  const chooser = byId<HTMLInputElement>("files");
  onClick("choose", () => chooser.click());
  chooser.addEventListener("change", () => void plan([...(chooser.files ?? [])]).finally(() => (chooser.value = "")));
  addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    event.preventDefault();
    document.body.classList.remove("dropping");
    const found = [...(event.dataTransfer?.items ?? [])].map((item) => {
      const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
      return entry?.isDirectory ? filesIn(entry, FOLDER_DEPTH) : Promise.resolve(file ? [file] : []);
    });
    Promise.all(found).then(
      (files) => plan(files.flat()),
      () => say("The browser could not read what was dropped. Choose the files instead.", true),
    );
  });
}

/** The plan covers the live map only while its panel is open. */
function showPreview(): void {
  byId("preview").hidden = !bounds || byId("route").hidden;
  if (bounds && !byId("route").hidden)
    preview.invalidateSize().fitBounds(bounds, { padding: [40, 40], animate: false });
}

async function draw(drawingId: number | undefined): Promise<void> {
  const response = drawingId === undefined ? undefined : await fetch("/draft.json");
  const drawing = response?.ok ? ((await response.json()) as Drawing) : undefined;
  if (drawingId !== work?.draft?.drawingId) return;
  bounds = drawing && boundsOf(drawing.map);
  drawn.clearLayers();
  showPreview();
  if (drawing?.passes)
    addLine(drawn, { color: colour("pass"), weight: 1.5 }, passesNear(drawing.passes, 0, PREVIEWED_PASSES));
  if (drawing) drawSite(drawn, drawing.map);
}

function showDraft(draft: Draft | undefined): void {
  byId("draft").hidden = !draft;
  draw(draft?.drawingId).catch(() => say("The plan's map could not be fetched. Plan again.", true));
  if (!draft) return;
  setText(byId("draft-name"), draft.name);
  Object.assign(byId("draft-verdict"), { textContent: draft.verdict, className: draft.outcome });
  setList(byId("draft-warnings"), draft.warnings);
  showTiles(byId("draft-tiles"), draft.tiles);
  byId("upload").hidden = draft.outcome !== "planned";
  fillForm(draft.options);
  byId("route").scrollTop = 0;
}

export function setUpRoute(): void {
  setUpDropping();
  sendsOnClick("upload", () => ({ type: "upload" }));
  sendsOnClick("discard", () => ({ type: "discard" }));
  byId("tabs").addEventListener("change", showPreview);
  form.addEventListener("change", ({ target }) => {
    showRelevant();
    if (target === byId("vehicle")) void act({ type: "vehicle", name: byId<HTMLSelectElement>("vehicle").value });
    // What is uploaded must be what the form says.
    else if (work?.draft && work.draft.outcome !== "uploaded") form.requestSubmit();
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    void act({ type: "plan", options: optionsInForm() });
  });
}

export function showRoute(now: Work): void {
  if (!work) fillForm(now.defaults);
  work = now;
  setChoices(byId("vehicle"), now.vehicles, now.vehicle);
  setEnabled("upload", now.task === undefined);
  if (hasChanged(byId("draft"), now.draft)) showDraft(now.draft);
}
