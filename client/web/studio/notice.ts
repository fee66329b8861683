import { byId, h } from "./dom.js";

function show(message: string, className: string, ...buttons: HTMLElement[]): void {
  const close = h("button", { className: "quiet", ariaLabel: "Dismiss", onclick: () => showErrorNotice("") }, "✕");
  Object.assign(byId("notice"), { hidden: !message, className }).replaceChildren(h("span", {}, message), ...buttons, close);
}

/** Shows an error banner over the viewport. An empty message hides it. */
export function showErrorNotice(message: string): void {
  show(message, "");
}

/** Shows an informational banner, such as for a side effect that the user did not ask for. */
export function showInfoNotice(message: string, undo?: () => void): void {
  show(message, "news", ...(undo ? [h("button", { onclick: undo }, "Undo that")] : []));
}
