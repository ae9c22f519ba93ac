// Arrows on a plane that rescales.
import { abs, angle, minus, polar } from "./complex.js";
import { add, say, set } from "./dom.js";
import { withUnit, writeReal } from "./write.js";

export const RING = 84; // the circle's radius, in a drawing of 240 by 240

/** Return the smallest round number that reaches `size`. */
export function roundScale(size) {
  if (!size) return 1;
  const decade = 10 ** Math.floor(Math.log10(size));
  return decade * [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10].find((step) => step * decade >= size * 0.999);
}

export function plane(parent, title, role, [across, up], labels) {
  const svg = add(parent, "svg", { class: "plane", viewBox: "-120 -120 240 240", role, "aria-label": title });
  add(svg, "path", { class: "guide", d: "M-118 0H118M0 -118V118" });
  add(svg, "circle", { class: "guide", r: RING });
  add(svg, "text", { class: "axis", x: 105, y: 22 }, across);
  add(svg, "text", { class: "axis", x: 15, y: -110 }, up);
  const legend = add(svg, "text", { class: "axis start scale", x: -118, y: 112 });
  const data = add(svg, "g", { class: "data" });
  const parts = labels.map((label, k) => {
    const group = add(data, "g", { class: `colour-${k}` });
    return { arrow: add(group, "path", { class: "arrow" }), text: add(group, "text", {}, label) };
  });
  function draw(values, scale, unit) {
    say(legend, values ? `circle: ${withUnit(writeReal(scale), unit)}` : "");
    set(data, { display: values ? "inline" : "none" });
    values?.forEach((z, k) => {
      const length = (abs(z) / scale) * RING;
      const head = Math.min(8, length);
      const crowd = values.slice(0, k).filter((other) => abs(minus(other, z)) < 0.2 * scale).length;
      const [x, y] = polar(length + 17 + 13 * crowd, length < 0.05 ? 135 : angle(z));
      const d = `M0 0H${length}l${-head} ${-head / 2.5}v${head / 1.25}L${length} 0`;
      set(parts[k].arrow, { d, transform: `rotate(${-angle(z)})` });
      set(parts[k].text, { x, y: -y });
    });
  }
  return { svg, data, draw };
}
