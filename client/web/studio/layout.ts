import { contains, nearestValidSite, type Area } from "./ground.js";
import { cachedPicture, type Picture } from "./pictures.js";
import type { Recipe } from "./recipe.js";

/**
 * The positions of a recipe's parts in the plan view. With a site, they are in the terrain's
 * coordinates.
 */
export interface Layout {
  /** The terrain's true size, if this browser knows it. */
  terrain?: Area;
  scene: Area;
  /** The area that a mask covers. Undefined if the terrain is unknown to this browser. */
  ground?: Area;
  relief?: HTMLCanvasElement;
}

/** `topView` is a top-down image of the latest result. */
export function layoutOf(recipe: Recipe, topView?: Picture): Layout {
  const { area: terrain, image: relief } = cachedPicture(recipe.input("terrain")) ?? {};
  const [x, z] = recipe.site ?? [0, 0];
  const side = (name: string): number => Math.max(Number(recipe.get(name) ?? recipe.get("size")) || 1, 0.001);
  let scene: Area = { x, z, width: side("width"), depth: side("depth") };
  if (recipe.site) return { terrain, scene, ground: terrain, relief };
  if (recipe.input("surface")) scene = cachedPicture(recipe.input("surface"))?.area ?? topView?.area ?? scene;
  else if (recipe.input("terrain") && !recipe.takes("site")) scene = terrain ?? topView?.area ?? scene;
  else if (recipe.get("width") === undefined) scene = topView?.area ?? scene;
  return { terrain, scene, ground: scene, relief };
}

/** Moves the site inward, if a larger scene or a smaller terrain has left it over the edge. */
export function clampSiteToTerrain(recipe: Recipe): void {
  const { terrain, scene } = layoutOf(recipe);
  if (recipe.site && terrain && !contains(terrain, scene)) recipe.site = nearestValidSite(recipe.site, scene, terrain);
}
