// Small things that several of the page's panels do.
import { add, byId } from "../../report/page/dom.js";
import type { DemoAction, WorkAction } from "../actions.js";
import { act } from "./connection.js";

export function onClick(id: string, handler: () => unknown): void {
  byId(id).addEventListener("click", () => void handler());
}

export function sendsOnClick(id: string, actionOf: () => WorkAction | DemoAction): void {
  onClick(id, () => act(actionOf()));
}

export function setEnabled(id: string, isEnabled: boolean): void {
  byId<HTMLButtonElement>(id).disabled = !isEnabled;
}

export function isPressed(button: HTMLElement): boolean {
  return button.getAttribute("aria-pressed") === "true";
}

export function setPressed(button: HTMLElement, isOn: boolean): void {
  button.setAttribute("aria-pressed", String(isOn));
}

export function setChoices(select: HTMLSelectElement, names: readonly string[], chosen: string): void {
  if (hasChanged(select, names)) select.replaceChildren(...names.map((name) => new Option(name, name)));
  if (select.dataset.chosen !== chosen || select.selectedIndex < 0 || document.activeElement !== select)
    select.value = chosen;
  select.dataset.chosen = chosen;
}

export function setList(list: HTMLElement, items: readonly string[]): void {
  list.replaceChildren();
  for (const item of items) add(list, "li", item);
}

const shown = new WeakMap<object, string>();

/** Whether something is to show other data than it last did. */
export function hasChanged(owner: object, data: unknown): boolean {
  const [before, now] = [shown.get(owner), JSON.stringify(data ?? null)];
  shown.set(owner, now);
  return before !== now;
}

const tabs = (): HTMLElement[] => [...document.querySelectorAll<HTMLElement>("[role=tab]:not([hidden])")];

export function showTab(name: string): void {
  for (const tab of document.querySelectorAll<HTMLElement>("[role=tab]")) {
    const isChosen = tab.id === `tab-${name}`;
    tab.setAttribute("aria-selected", String(isChosen));
    tab.tabIndex = isChosen ? 0 : -1;
    byId(tab.id.slice("tab-".length)).hidden = !isChosen;
  }
  byId("tabs").dispatchEvent(new Event("change"));
}

export function setUpTabs(): void {
  const choose = (tab: HTMLElement): void => showTab(tab.id.slice("tab-".length));
  for (const tab of document.querySelectorAll<HTMLElement>("[role=tab]")) {
    tab.addEventListener("click", () => choose(tab));
    tab.addEventListener("keydown", ({ key }) => {
      const step = Number(key === "ArrowRight") - Number(key === "ArrowLeft");
      const next = step === 0 ? undefined : tabs().at((tabs().indexOf(tab) + step) % tabs().length);
      next?.focus();
      if (next) choose(next);
    });
  }
}
