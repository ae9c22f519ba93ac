// The nine fields, their diagrams, and the values that follow from them.
import { largest } from "./complex.js";
import { FRAMES, phasors } from "./compute.js";
import { plane, roundScale } from "./diagram.js";
import { add, message, readout, say } from "./dom.js";
import { grips } from "./grips.js";
import { Problem, attempt } from "./problem.js";
import { readNumber } from "./read-number.js";
import { inOneUnit } from "./units.js";
import { writeComplex, writePercent } from "./write.js";

const TITLES = { abc: "Phases", "012": "Sequences", "0αβ": "Clarke" };
const NAMES = { abc: "Phase", "012": "Sequence", "0αβ": "Clarke" };
const LINES = ["a − b", "b − c", "c − a", "a + b + c"];
const RATIOS = ["Negative / positive", "Zero / positive", "Line deviation"];

/** Return { values, unit, note }, or { problems } with a message for each field at fault. */
function read(texts) {
  const quantities = texts.map((text) => attempt(() => readNumber(text)));
  if (quantities.some((q) => q instanceof Problem)) return { problems: quantities.map((q) => q.message) };
  const result = attempt(() => inOneUnit(quantities));
  return result instanceof Problem ? { problems: { [result.index]: result.message } } : result;
}

function panel(parent, frame, change) {
  const box = add(parent, "div", { class: "panel", "data-frame": frame });
  const group = add(box, "fieldset");
  const legend = add(group, "legend", {}, `${TITLES[frame]}, ${frame}`);
  add(legend, "span", { class: "given" }, "given");
  const typed = () => change({ frame, texts: fields.map(({ input }) => input.value) });
  const fields = [...frame].map((label, k) => {
    const id = `calculator-${FRAMES.indexOf(frame)}-${k}`;
    const row = add(group, "div", { class: "field" });
    add(row, "label", { for: id, class: `colour-${k}` }, label);
    const input = add(row, "input", { id, type: "text", "aria-label": `${NAMES[frame]} ${label}` });
    input.addEventListener("input", typed);
    input.addEventListener("paste", (event) => {
      const text = event.clipboardData.getData("text").trim();
      const cells = text.split(/[\r\n]/.test(text) ? /[\r\n]+/ : "\t");
      if (cells.length !== 3) return;
      event.preventDefault();
      change({ frame, texts: cells.map((cell) => cell.trim()) });
    });
    return { input, tell: message(group, input) };
  });
  const diagram = plane(box, `Diagram of ${frame}`, frame === "abc" ? "group" : "img", ["Re", "Im"], [...frame]);
  return { frame, box, fields, diagram };
}

/** Returns a function that shows a state, and gives back { abc, unit, report }, or null. */
export function phasorView(parent, change) {
  const grid = add(parent, "div", { class: "phasors" });
  const panels = FRAMES.map((frame) => panel(grid, frame, change));
  const side = add(grid, "div", { class: "derived" });
  const [showLines, showRatios] = [["Line to line, and residual", "lines", LINES], ["Unbalance", "unbalance", RATIOS]].map(
    ([title, name, labels]) => {
      const box = add(side, "div");
      add(box, "strong", {}, title);
      return readout(box, name, labels);
    },
  );
  const hint = add(side, "div", { class: "message", "aria-live": "polite" });
  let last, held = null;
  const drawGrips = grips(
    panels[0].diagram,
    (k, value) => {
      const texts = panels[0].fields.map(({ input }) => input.value);
      const { state, unit } = last;
      change({ frame: "abc", texts: texts.with(k, writeComplex(value, state.form, unit)) });
    },
    (scale) => {
      held = scale;
      show(last.state);
    },
  );

  function show(state) {
    const { values, unit, note, problems } = read(state.texts);
    const result = values && phasors(values, state);
    const scale = result && (held ?? roundScale(largest(Object.values(result.frames).flat())));
    const write = (z) => writeComplex(z, state.form, unit);
    last = { state, unit };
    for (const { frame, box, fields, diagram } of panels) {
      const given = frame === state.frame;
      box.classList.toggle("source", given);
      fields.forEach(({ input, tell }, k) => {
        const text = given ? state.texts[k] : result ? write(result.frames[frame][k]) : "";
        if (input.value !== text) input.value = text;
        tell(given && problems?.[k], given && k === 2 ? note : "");
      });
      diagram.draw(result?.frames[frame], scale, unit);
    }
    drawGrips(result?.frames.abc, scale, unit);
    const lines = result && [...result.lines, result.residual].map(write);
    const ratios = result?.unbalance.map(writePercent);
    showLines(lines);
    showRatios(ratios);
    const negative = result?.unbalance[0];
    const reversed = negative > 1.001 ? "The negative sequence is the larger. Is the rotation set right?" : "";
    say(hint, negative === null ? "There is no positive sequence to divide by." : reversed);
    if (!result) return null;
    const report = [
      ...FRAMES.flatMap((frame) => result.frames[frame].map((z, k) => [`${NAMES[frame]} ${frame[k]}`, write(z)])),
      ...LINES.map((label, k) => [label, lines[k]]),
      ...RATIOS.map((label, k) => [label, ratios[k]]),
    ];
    return { abc: result.frames.abc, unit, report };
  }
  return show;
}
