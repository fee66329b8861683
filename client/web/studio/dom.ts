type Child = Node | string | false | undefined;
type Properties<Tag extends keyof HTMLElementTagNameMap> = Partial<Omit<HTMLElementTagNameMap[Tag], "innerHTML" | "outerHTML">>;

/**
 * Creates an element, in the style of hyperscript. A string child always becomes text, never HTML.
 */
export function h<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, properties: Properties<Tag>, ...children: Child[]): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

/** Turns "column_diameter" into "Column diameter". */
export function title(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}

export function formatNumber(value: number): string {
  const notation = Math.abs(value) >= 1e6 ? "compact" : "standard";
  const digits = Number.isInteger(value) && notation === "standard" ? 6 : 3;
  return value.toLocaleString("en", { notation, maximumSignificantDigits: digits });
}

/**
 * Replaces a panel's children, and preserves its open <details> elements, its focus and its scroll
 * position.
 */
export function replaceKeepingState(panel: HTMLElement, children: HTMLElement[]): void {
  const allDetails = (): HTMLDetailsElement[] => [...panel.querySelectorAll("details")];
  const nameOf = (details: HTMLElement): string => details.dataset.path ?? details.firstElementChild?.textContent ?? "";
  const open = allDetails().filter((details) => details.open).map(nameOf), { scrollTop } = panel;
  const focused = panel.contains(document.activeElement) ? document.activeElement?.id : undefined;
  panel.replaceChildren(...children);
  for (const details of allDetails()) details.open = open.includes(nameOf(details));
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
  panel.scrollTop = scrollTop;
}

/** Renders a segmented control: a row of buttons, one of which is pressed. */
export function renderSegmentedControl(row: HTMLElement, names: string[], chosen: number, onChoose: (index: number) => void): void {
  const focused = row.contains(document.activeElement);
  // Reuse the buttons if their names are unchanged. Otherwise a click in progress would be lost.
  if ([...row.children].map((button) => button.textContent).join() !== names.join()) row.replaceChildren(...names.map((name) => h("button", {}, name)));
  [...row.children].forEach((button, i) => Object.assign(button, { ariaPressed: String(i === chosen), onclick: () => onChoose(i) }));
  if (focused) (row.children[chosen] as HTMLElement | undefined)?.focus();
}

/** Asks for a few values in a modal dialog. Resolves to undefined if the user dismisses it. */
export function ask(heading: string, text: string, fields: Record<string, Properties<"input">>): Promise<string[] | undefined> {
  const dialog = byId<HTMLDialogElement>("question");
  const inputs = Object.values(fields).map((properties) => h("input", properties));
  dialog.replaceChildren(h("form", { method: "dialog" },
    h("h2", {}, heading),
    h("p", { className: "faint" }, text),
    ...Object.keys(fields).map((label, i) => h("label", { className: "row" }, h("span", {}, label), inputs[i])),
    h("div", { className: "row" }, h("span", {}),
      h("button", { type: "button", onclick: () => dialog.close() }, "Cancel"),
      h("button", { className: "primary", value: "ok" }, "OK"))));
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue === "ok" ? inputs.map((input) => (input.type === "checkbox" && !input.checked ? "" : input.value)) : undefined);
  });
}

/** Offers some choices in a modal dialog. Resolves to undefined if the user dismisses it. */
export function choose(heading: string, text: string, choices: string[]): Promise<string | undefined> {
  const dialog = byId<HTMLDialogElement>("question");
  dialog.replaceChildren(h("form", { method: "dialog" }, h("h2", {}, heading), h("p", { className: "faint" }, text),
    h("div", { className: "choices" }, ...choices.map((value) => h("button", { value }, value)), h("button", { value: "" }, "Cancel"))));
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue || undefined)));
}

/**
 * Makes the tabs switch their panels, by click and by arrow key. Returns a function that selects a
 * panel.
 */
export function setUpTabs(onSelect: (panel: string) => void): (panel: string) => void {
  const tabs = [...byId("tabs").querySelectorAll("button")];
  const panelOf = (tab: Element): string => tab.getAttribute("aria-controls") ?? "";
  const select = (panel: string): void => {
    for (const tab of tabs) {
      const chosen = panelOf(tab) === panel;
      Object.assign(tab, { ariaSelected: String(chosen), tabIndex: chosen ? 0 : -1 });
      byId(panelOf(tab)).hidden = !chosen;
    }
    onSelect(panel);
  };
  tabs.forEach((tab, i) => {
    tab.onclick = () => select(panelOf(tab));
    tab.onkeydown = ({ key }) => {
      const next = tabs.at((i + (key === "ArrowRight" ? 1 : key === "ArrowLeft" ? -1 : 0)) % tabs.length);
      if (next === tab) return;
      next?.focus();
      next?.click();
    };
  });
  return select;
}
