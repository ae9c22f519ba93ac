// Reads a pasted 3×3 matrix. Each way of cutting it into cells is tried, and exactly one must fit.
import { abs } from "./complex.js";
import { Problem, attempt, quote } from "./problem.js";
import { plain, provesDecimalComma, readNumber } from "./read-number.js";
import { inOneUnit } from "./units.js";

const LOOSE_IMAGINARY = /(?<=(?:^| )[+-]?[\d.,]+(?:e[+-]?\d+)?) (?=[+-](?:[ij][\d.,]|[\d.,]+(?:e[+-]?\d+)?[ij]))/gi;
const SHAPES = { "3,3,3": "", "1,2,3": "Lower triangle mirrored.", "3,2,1": "Upper triangle mirrored." };

const isLabel = (cell) => /^\(?\p{L}/u.test(cell) && !/^\(?([ij][ *]*[\d.,]|nan|inf)/i.test(cell);
const filled = (row) => row.filter(Boolean);

function lines(text) {
  const bare = plain(text).replace(/\]\s*,?\s*\[/g, "\n").replace(/[[\]"]/g, "");
  const rows = bare.split(/[\r\n]+/).filter((row) => /[^\s|:;,=-]/.test(row));
  return rows.length === 1 ? rows[0].split(/[;|]/) : rows.map((row) => row.replace(/[;,] *$/, ""));
}

/** Return the ways to cut `rows` into cells. */
function cuts(rows) {
  const at = (mark, texts = rows) => texts.map((row) => row.split(mark).map((cell) => cell.trim()));
  const mark = ["\t", ";", "|"].find((mark) => rows.some((row) => row.trim().includes(mark)));
  if (mark) return [at(mark)];
  const tight = rows.map((row) =>
    row
      .trim()
      .replace(/ +/g, " ")
      .replace(/ ?([+-]) /g, "$1")
      .replace(/ ?(∠|<|@|\/_) ?/g, "$1")
      .replace(/(?<=[+-][ij]) (?=\d)(?<!\d[ij] )/gi, "")
      .replace(/(?<=[\d.°ij)]) (?=°|deg|rad|%|p\.?u|[μumkM]?(Ω|[oO]hm))/g, ""),
  );
  const spaced = [at(" ", tight), at(" ", tight.map((row) => row.replace(LOOSE_IMAGINARY, "")))];
  if (!rows.some((row) => row.includes(","))) return spaced;
  return rows.some((row) => /, /.test(row)) ? [at(/, /), at(",")] : [...spaced, at(",")];
}

function checkOrder(labels) {
  const order = labels.map((label) => /([abc])\W*$/i.exec(label)?.[1].toLowerCase() ?? "").join("");
  if (order !== "abc" && [...order].sort().join("") === "abc") {
    throw new Problem(`The labels run ${[...order].join(", ")}. Put rows and columns in the order a, b, c.`);
  }
}

/** Drop header rows and row labels. */
function unlabelled(grid) {
  const numbered = (cells) => cells.slice(-3).join() === "1,2,3" && cells.slice(0, -3).every(isLabel);
  const counted = grid.length === 4 && numbered(grid.slice(1).map((row) => filled(row)[0]));
  if (counted && numbered(filled(grid[0]))) return grid.slice(1).map((row) => row.slice(row.findIndex(Boolean) + 1));
  const start = grid.findIndex((row) => !filled(row).every(isLabel));
  if (start < 0) throw new Problem("Found no numbers. Paste three rows of three, or one triangle.");
  for (const header of grid.slice(0, start)) checkOrder(filled(header).filter((cell) => !/^phase$/i.test(cell)).slice(-3));
  const body = grid.slice(start);
  if (!body.every((row) => isLabel(filled(row)[0] ?? ""))) return body;
  const firsts = body.map((row) => row.findIndex((cell) => cell && !isLabel(cell)));
  checkOrder(body.map((row, j) => filled(row.slice(0, firsts[j])).at(-1) ?? ""));
  return body.map((row, j) => row.slice(firsts[j]));
}

function readGrid(grid) {
  const body = unlabelled(grid);
  const rows = body.map(filled);
  const shape = rows.map((row) => row.length).join();
  if (shape === "6,6,6") {
    throw new Problem("Six numbers a row could be R and X, or size and angle. Join each pair, as in 3+j4 or 5∠53.");
  }
  if (!(shape in SHAPES)) {
    const found = rows.length === 3 ? `rows of ${shape.replaceAll(",", ", ")} values` : `${rows.length} row(s)`;
    throw new Problem(`Expected three rows of three values, or one triangle, but found ${found}.`);
  }
  const gap = body.findIndex((row) => row.slice(row.findIndex(Boolean), row.findLastIndex(Boolean)).includes(""));
  if (gap >= 0) throw new Problem(`Row ${gap + 1} has an empty cell between two values.`);
  const comma = provesDecimalComma(rows.flat().join(" "));
  const places = rows.flatMap((row, j) => row.map((_, k) => `Row ${j + 1}, value ${k + 1}`));
  const located = (read, index) => {
    const result = attempt(read);
    if (result instanceof Problem) throw new Problem(`${places[index ?? result.index]}: ${result.message}`, Infinity);
    return result;
  };
  const quantities = rows.flat().map((cell, k) => located(() => readNumber(cell, comma), k));
  const { values, unit, note } = located(() => inOneUnit(quantities));
  const order = { "1,2,3": "013124345", "3,2,1": "012134245" }[shape] ?? "012345678";
  const z = [0, 3, 6].map((start) => [...order.slice(start, start + 3)].map((k) => values[k]));
  const empty = (pairs) => pairs.every(([j, k]) => !abs(z[j][k]));
  const oneSided = empty([[0, 1], [0, 2], [1, 2]]) !== empty([[1, 0], [2, 0], [2, 1]]);
  const skipped = filled(grid.flat()).length > rows.flat().length;
  const notes = [
    skipped && "Headers and labels skipped, with any unit in them.",
    SHAPES[shape],
    comma && "Commas read as decimal marks.",
    oneSided && "One triangle is all zeros, and is used as such. Delete the zeros to mirror the other.",
    note,
  ];
  return { z, unit, note: filled(notes).join(" ") };
}

/** Return { z, unit, note }, or throw a Problem. */
export function readMatrix(text) {
  if (text.length > 2000) throw new Problem(`${quote(text)} is too long for a 3×3 matrix.`);
  const readings = cuts(lines(text)).map((grid) => attempt(() => readGrid(grid)));
  const sound = readings.filter((reading) => !(reading instanceof Problem));
  // A reading that got as far as a cell has the most useful complaint.
  if (!sound.length) throw readings.find(({ index }) => index) ?? readings[0];
  if (new Set(sound.map(({ z }) => z.join())).size > 1) {
    throw new Problem("This can be read as two different matrices. Put tabs or semicolons between the values.");
  }
  return sound[0];
}
