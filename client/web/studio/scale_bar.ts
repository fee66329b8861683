const MOST_PIXELS = 110;

/** Gives the bar a round length, and says it. */
export function drawScaleBar(bar: HTMLElement, metresInPixel: number): void {
  const most = MOST_PIXELS * metresInPixel, decade = 10 ** Math.floor(Math.log10(most));
  const metres = decade * ([5, 2].find((step) => step * decade <= most) ?? 1);
  const [unit, factor] = metres >= 1000 ? ["km", 1e-3] : metres >= 1 ? ["m", 1] : metres >= 0.01 ? ["cm", 100] : ["mm", 1000];
  bar.textContent = `${Number((metres * factor).toPrecision(1))} ${unit}`;
  bar.style.width = `${metres / metresInPixel}px`;
  bar.hidden = false;
}
