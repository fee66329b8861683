import { contains, siteNear, type Area } from "./ground.js";
import { pictureAtHand, type Picture } from "./pictures.js";
import type { Recipe } from "./recipe.js";

/** Where a recipe's parts lie on the plan. With a site, the frame is the terrain's. */
export interface Layout {
  /** The terrain's true size, if this browser knows it. */
  terrain?: Area;
  scene: Area;
  /** What a mask lies over. Undefined on a terrain that this browser has not seen. */
  ground?: Area;
  relief?: HTMLCanvasElement;
}

/** `above` is the latest result, seen from above. */
export function layoutOf(recipe: Recipe, above?: Picture): Layout {
  const { area: terrain, image: relief } = pictureAtHand(recipe.input("terrain")) ?? {};
  const [x, z] = recipe.site ?? [0, 0];
  const side = (name: string): number => Math.max(Number(recipe.get(name) ?? recipe.get("size")) || 1, 0.001);
  let scene: Area = { x, z, width: side("width"), depth: side("depth") };
  if (recipe.site) return { terrain, scene, ground: terrain, relief };
  if (recipe.input("surface")) scene = pictureAtHand(recipe.input("surface"))?.area ?? above?.area ?? scene;
  else if (recipe.input("terrain") && !recipe.takes("site")) scene = terrain ?? above?.area ?? scene;
  else if (recipe.get("width") === undefined) scene = above?.area ?? scene;
  return { terrain, scene, ground: scene, relief };
}

/** Moves the site inward, if a larger scene or a smaller terrain has left it over the edge. */
export function keepOnTerrain(recipe: Recipe): void {
  const { terrain, scene } = layoutOf(recipe);
  if (recipe.site && terrain && !contains(terrain, scene)) recipe.site = siteNear(recipe.site, scene, terrain);
}
