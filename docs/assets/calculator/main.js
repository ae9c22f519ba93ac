// The calculator: one state, and the views that show it and change it.
import { link, readAddress, writeAddress } from "./address.js";
import { cycleView } from "./cycle-view.js";
import { add, say } from "./dom.js";
import { matrixView } from "./matrix-view.js";
import { phasorView } from "./phasor-view.js";
import { toolbar } from "./toolbar.js";

const root = document.getElementById("calculator");
const { state, fault } = readAddress();
let report = [];

function change(changes) {
  Object.assign(state, changes);
  say(warning, "");
  show();
  writeAddress(state);
}

function results() {
  const rows = [["Scaling", state.scaling], ["Rotation", state.rotation], ...report];
  return report.length ? rows.map((row) => `${row.join("\t")}\n`).join("") : "";
}

function show() {
  showSettings(state);
  const result = showPhasors(state);
  showCycle(result, state);
  report = [...(result?.report ?? []), ...showMatrix(state)];
}

root.replaceChildren();
const warning = add(root, "div", { class: "message problem", role: "alert" });
const showSettings = toolbar(root, change, { results, link: () => link(state) });
const showPhasors = phasorView(root, change);
const showCycle = cycleView(add(root, "div", { class: "part" }), state.at, change);
const showMatrix = matrixView(add(root, "div", { class: "part" }), change);
say(warning, fault);
show();
