import { byId, h } from "./dom.js";

function show(message: string, className: string, ...buttons: HTMLElement[]): void {
  const close = h("button", { className: "quiet", ariaLabel: "Dismiss", onclick: () => tell("") }, "✕");
  Object.assign(byId("notice"), { hidden: !message, className }).replaceChildren(h("span", {}, message), ...buttons, close);
}

/** Shows what went wrong, over the rock. An empty message clears it. */
export function tell(message: string): void {
  show(message, "");
}

/** Says what the studio has done that the user did not ask for. */
export function mention(message: string, undo?: () => void): void {
  show(message, "news", ...(undo ? [h("button", { onclick: undo }, "Undo that")] : []));
}
