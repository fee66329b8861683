import { describeChanges } from "./changes.js";
import { byId } from "./dom.js";
import type { Recipe } from "./recipe.js";

/** The undo history of recipes. It also keeps the Undo and Redo buttons up to date. */
export class UndoStack {
  private recipes: Recipe[] = [];
  private index = -1;

  /** Pushes the recipe if it differs from the current one, which discards the redo history. */
  record(recipe: Recipe): void {
    if (this.recipes[this.index]?.key !== recipe.key) this.recipes = [...this.recipes.slice(0, ++this.index), recipe.copy()];
    this.label("undo", "Undo", "Ctrl+Z", this.index);
    this.label("redo", "Redo", "Ctrl+Shift+Z", this.index + 1);
  }

  /** Moves one step back or forward. Returns undefined at either end of the history. */
  step(by: -1 | 1): Recipe | undefined {
    return this.recipes[this.index + by] && this.recipes[(this.index += by)].copy();
  }

  private label(id: string, verb: string, keys: string, later: number): void {
    const disabled = later < 1 || later >= this.recipes.length;
    const what = disabled ? "" : `: ${describeChanges(this.recipes[later - 1], this.recipes[later]).join(", ")}`;
    Object.assign(byId(id), { disabled, title: `${verb}${what} (${keys})` });
  }
}

/**
 * Binds Ctrl+Z, Ctrl+Shift+Z and Ctrl+Y, and the same with Command. A field that is being typed in
 * keeps its native undo.
 */
export function bindUndoKeys(step: (by: -1 | 1) => void): void {
  let typing = false;
  document.addEventListener("input", ({ target }) => (typing = (target as Element).matches("#seed, input[type=number]")));
  for (const type of ["change", "focusout"]) document.addEventListener(type, () => (typing = false));
  document.addEventListener("keydown", (event) => {
    const key = event.key?.toLowerCase(); // A browser's autofill sends no key.
    if (!(event.ctrlKey || event.metaKey) || event.altKey || !["z", "y"].includes(key)) return;
    if (typing || document.querySelector("dialog[open]")) return;
    event.preventDefault();
    step(key === "y" || event.shiftKey ? 1 : -1);
  });
}
