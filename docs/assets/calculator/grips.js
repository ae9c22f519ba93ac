// Handles on the tips of the phase arrows, for a pointer or the arrow keys.
import { abs, angle, polar } from "./complex.js";
import { RING } from "./diagram.js";
import { add, set } from "./dom.js";
import { writeComplex } from "./write.js";

const REACH = 1.3; // of the circle's radius
const KEYS = { ArrowUp: [0.05, 0], ArrowDown: [-0.05, 0], ArrowLeft: [0, 5], ArrowRight: [0, -5] };

/** Calls `move(k, value)`, and `hold(scale)` while a drag needs the scale to stay; `hold(null)` ends that. */
export function grips({ svg, data }, move, hold) {
  let shown;
  const handles = [..."abc"].map((label, k) => {
    const grip = add(data, "circle", {
      class: `grip colour-${k}`, r: 9, tabindex: 0, role: "slider", "aria-label": `Tip of phase ${label}`, "aria-valuemin": 0,
    });
    grip.addEventListener("pointerdown", (event) => {
      grip.setPointerCapture(event.pointerId);
      hold(shown.scale);
    });
    grip.addEventListener("lostpointercapture", () => hold(null));
    // Browsers ignore touch-action inside an SVG, and would scroll the page instead.
    grip.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
    grip.addEventListener("pointermove", (event) => {
      if (!grip.hasPointerCapture(event.pointerId)) return;
      const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
      move(k, polar(Math.min(abs([x, y]) / RING, REACH) * shown.scale, angle([x, -y])));
    });
    grip.addEventListener("keydown", (event) => {
      const step = KEYS[event.key];
      if (!step) return;
      event.preventDefault();
      const z = shown.values[k];
      const size = abs(z) + step[0] * shown.scale;
      move(k, polar(size > 1e-9 * shown.scale ? size : 0, angle(z) + step[1]));
    });
    return grip;
  });
  return (values, scale, unit) => {
    shown = { values, scale };
    values?.forEach((z, k) =>
      set(handles[k], {
        cx: (z[0] / scale) * RING, cy: (-z[1] / scale) * RING,
        "aria-valuenow": abs(z), "aria-valuemax": REACH * scale, "aria-valuetext": writeComplex(z, "polar", unit),
      }),
    );
  };
}
