const MAX_PIXELS = 110;

/** Sizes the scale bar to a round length, and labels it. */
export function drawScaleBar(bar: HTMLElement, metresPerPixel: number): void {
  const maxMetres = MAX_PIXELS * metresPerPixel, decade = 10 ** Math.floor(Math.log10(maxMetres));
  const metres = decade * ([5, 2].find((step) => step * decade <= maxMetres) ?? 1);
  const [unit, factor] = metres >= 1000 ? ["km", 1e-3] : metres >= 1 ? ["m", 1] : metres >= 0.01 ? ["cm", 100] : ["mm", 1000];
  bar.textContent = `${Number((metres * factor).toPrecision(1))} ${unit}`;
  bar.style.width = `${metres / metresPerPixel}px`;
  bar.hidden = false;
}
