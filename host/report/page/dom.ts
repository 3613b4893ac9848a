// What the report and the console both do with a document. Text is only ever set as text.

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export function add<Tag extends keyof HTMLElementTagNameMap>(
  parent: HTMLElement,
  tag: Tag,
  text = "",
  className = "",
): HTMLElementTagNameMap[Tag] {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text, className }));
}

/** Leaves the same text alone, which keeps a selection in it and a screen reader quiet. */
export function setText(element: HTMLElement, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

/** A colour that the style sheets name. */
export function colour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

export function showTiles(list: HTMLElement, tiles: readonly { label: string; value: string }[]): void {
  list.replaceChildren();
  for (const { label, value } of tiles) {
    const tile = add(list, "div");
    add(tile, "dt", label);
    add(tile, "dd", value);
  }
}
