// One cycle: the three waves, the space vector, and d and q.
import { instant } from "./compute.js";
import { RING, plane, roundScale } from "./diagram.js";
import { add, button, readout, say, set } from "./dom.js";
import { withUnit, writeReal } from "./write.js";

const DEGREES_A_SECOND = 60;
const STEP = 4; // degrees between the points of a curve
const HEIGHT = 70; // of the scale's line above the axis

function chart(parent, name, title, labels) {
  const svg = add(parent, "svg", { class: "chart", viewBox: "-6 -96 372 192", role: "img", "aria-label": title, "data-chart": name });
  add(svg, "path", { class: "guide", d: `M0 0H360M0 ${-HEIGHT}H360V${HEIGHT}H0ZM180 ${-HEIGHT}V${HEIGHT}` });
  for (const [x, text] of [[6, "0°"], [180, "180°"], [346, "360°"]]) add(svg, "text", { class: "axis", x, y: 84 }, text);
  const top = add(svg, "text", { class: "axis start", x: 0, y: -83 });
  const curves = labels.map((label, k) => {
    add(svg, "text", { class: `colour-${k}`, x: 372 - 22 * (labels.length - k), y: -84 }, label);
    return add(svg, "polyline", { class: `curve colour-${k} dash-${k}` });
  });
  const cursor = add(svg, "path", { class: "cursor", d: `M0 ${-HEIGHT}V${HEIGHT}` });
  return {
    point: (degrees) => set(cursor, { transform: `translate(${degrees})` }),
    draw(rows, unit) {
      const scale = roundScale(Math.max(0, ...rows.flat().map(Math.abs)));
      say(top, rows.length ? `±${withUnit(writeReal(scale), unit)}` : "");
      curves.forEach((curve, k) => set(curve, { points: rows.map((row, n) => `${n * STEP},${(-row[k] / scale) * HEIGHT}`).join(" ") }));
    },
  };
}

/** Returns a function that shows the phasors { abc, unit }, or nothing for null. */
export function cycleView(parent, start, change) {
  const calm = matchMedia("(prefers-reduced-motion: reduce)");
  let degrees = start ?? 0, playing = start === null && !calm.matches;
  let shown, frame, visible = false;

  const bar = add(parent, "div", { class: "bar" });
  add(bar, "strong", {}, "One cycle");
  const toggle = button(bar, "", () => (playing ? stop(Math.round(degrees)) : play()));
  const label = add(bar, "label", { class: "slide" }, "Angle ωt");
  const slider = add(label, "input", { type: "range", min: 0, max: 360, step: 1 });
  const clock = add(bar, "span", { class: "clock" });
  const grid = add(parent, "div", { class: "cycle" });
  const boxes = [0, 1, 2].map(() => add(grid, "div"));
  const waves = chart(boxes[0], "abc", "The three waves over one cycle", [..."abc"]);
  const space = plane(boxes[1], "The space vector, its path and the d axis", "img", ["α", "β"], [""]);
  const locus = add(space.data, "polyline", { class: "curve locus colour-1" });
  const axis = add(space.data, "path", { class: "cursor dash-1", d: "M0 0H96" });
  const axisName = add(space.data, "text", {}, "d");
  const turning = chart(boxes[2], "dq", "d and q over one cycle", [..."dq"]);
  const readouts = ["abc", "αβ", "dq"].map((name, k) => readout(boxes[k], name, [...name]));

  function point() {
    const whole = Math.round(degrees);
    slider.value = whole;
    say(clock, `${whole}°`);
    for (const each of [waves, turning]) each.point(degrees);
    set(axis, { transform: `rotate(${-degrees})` });
    set(axisName, { x: 106 * Math.cos((degrees * Math.PI) / 180), y: -106 * Math.sin((degrees * Math.PI) / 180) });
    const now = shown && instant(shown.abc, degrees, shown.state);
    space.draw(now && [now.slice(3, 5)], shown?.scale, shown?.unit);
    const texts = now?.map((x) => withUnit(writeReal(x, 4), shown.unit));
    [[0, 3], [3, 5], [5, 7]].forEach((range, k) => readouts[k](texts?.slice(...range)));
  }

  function run() {
    cancelAnimationFrame(frame);
    say(toggle, playing ? "Pause" : "Play");
    let before;
    const tick = (time) => {
      degrees = (degrees + ((time - (before ?? time)) * DEGREES_A_SECOND) / 1000) % 360;
      before = time;
      point();
      frame = requestAnimationFrame(tick);
    };
    if (playing && visible) frame = requestAnimationFrame(tick);
  }

  function play() {
    playing = true;
    run();
    change({ at: null });
  }

  function stop(at) {
    [playing, degrees] = [false, at];
    run();
    change({ at });
  }

  slider.addEventListener("input", () => stop(slider.valueAsNumber));
  calm.addEventListener("change", () => calm.matches && playing && stop(Math.round(degrees)));
  new IntersectionObserver((entries) => {
    visible = entries.at(-1).isIntersecting;
    run();
  }).observe(parent);
  run();

  return (result, state) => {
    const rows = result ? Array.from({ length: 360 / STEP + 1 }, (_, n) => instant(result.abc, n * STEP, state)) : [];
    const scale = roundScale(Math.max(0, ...rows.map((row) => Math.hypot(row[3], row[4]))));
    shown = result && { ...result, state, scale };
    waves.draw(rows.map((row) => row.slice(0, 3)), result?.unit);
    turning.draw(rows.map((row) => row.slice(5)), result?.unit);
    set(locus, { points: rows.map((row) => `${(row[3] / scale) * RING},${(-row[4] / scale) * RING}`).join(" ") });
    point();
  };
}
