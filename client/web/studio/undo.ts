import { changesInWords } from "./changes.js";
import { byId } from "./dom.js";
import type { Recipe } from "./recipe.js";

/** The recipes that the page has had, and the Undo and Redo buttons' state. */
export class Trail {
  private recipes: Recipe[] = [];
  private place = -1;

  /** A recipe that differs from the present one ends what could be redone. */
  record(recipe: Recipe): void {
    if (this.recipes[this.place]?.key !== recipe.key) this.recipes = [...this.recipes.slice(0, ++this.place), recipe.copy()];
    this.label("undo", "Undo", "Ctrl+Z", this.place);
    this.label("redo", "Redo", "Ctrl+Shift+Z", this.place + 1);
  }

  /** Undefined at either end. */
  step(by: -1 | 1): Recipe | undefined {
    return this.recipes[this.place + by] && this.recipes[(this.place += by)].copy();
  }

  private label(id: string, verb: string, keys: string, later: number): void {
    const disabled = later < 1 || later >= this.recipes.length;
    const what = disabled ? "" : `: ${changesInWords(this.recipes[later - 1], this.recipes[later]).join(", ")}`;
    Object.assign(byId(id), { disabled, title: `${verb}${what} (${keys})` });
  }
}

/** Ctrl+Z, Ctrl+Shift+Z and Ctrl+Y, or the same with Command. Text that is still being typed keeps its own undo. */
export function wireUndoKeys(step: (by: -1 | 1) => void): void {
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
