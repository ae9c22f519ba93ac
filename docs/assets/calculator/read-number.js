// Reads one complex number as people type it.
import { polar } from "./complex.js";
import { Problem, quote } from "./problem.js";
import { readUnit } from "./units.js";

const DIGITS = String.raw`(?:\d[\d.,]*|[.,]\d+)(?:[eE][+-]?\d+)?`;
const REAL = `[+-]? ?${DIGITS}`;
const IMAGINARY = String.raw`(?:[ijIJ] ?\*? ?${DIGITS}|${DIGITS} ?\*? ?[ijIJ])`;
const UNIT = String.raw`[\p{L}%][\p{L}./]*`;
const whole = (pattern) => new RegExp(`^${pattern}$`, "u");
const POLAR = whole(`(${REAL}) ?(${UNIT})? ?(?:∠|<|@|/_) ?(${REAL}) ?(°|deg(?:rees?)?|rad)? ?(${UNIT})?`);
const RECTANGULAR = [
  `(?<re>${REAL}) ?(?<im>[+-] ?${IMAGINARY})`,
  `(?<im>[+-]? ?${IMAGINARY})(?: ?(?<re>[+-] ?${DIGITS}))?`,
  `(?<re>${REAL})`,
].map((form) => whole(`${form} ?(?<unit>${UNIT})?`));

/** Replace typographic minus signs, degree signs, angle signs and spaces by one of each. */
export const plain = (text) =>
  text
    .replace(/[−–—‐‑]/g, "-")
    .replace(/[º˚]/g, "°")
    .replace(/[∟∡⦟]/g, "∠")
    .replace(/\u00b5/g, "\u03bc")
    .replace(/\u2126/g, "\u03a9")
    .replace(/[\u200b-\u200f\ufeff]/g, "")
    .replace(/[^\S\t\r\n]/g, " ");

/** Does `text` hold a comma that can only be a decimal one, and no decimal point? */
export const provesDecimalComma = (text) =>
  !/\.\d/.test(text) && /(?<![\d,])(0,\d+|\d+,(\d{1,2}|\d{4,}))(?![\d,])/.test(text);

function real(text, decimalComma) {
  let [, sign, digits, exponent] = /^([+-]?)([\d.,]+)(.*)$/.exec(text.replace(/[ *ij]/gi, ""));
  if (/^[1-9]\d{0,2},\d{3}$/.test(digits) && !exponent && !decimalComma) {
    const readings = `${digits.replace(",", ".")} or ${digits.replace(",", "")}`;
    throw new Problem(`${quote(digits)} could be ${readings}. Write the one you mean.`);
  }
  if (/^[1-9]\d{0,2}(,\d{3})+\.\d+$/.test(digits)) digits = digits.replaceAll(",", "");
  else if (/^[1-9]\d{0,2}(\.\d{3})+,\d+$/.test(digits)) digits = digits.replaceAll(".", "");
  if (!/^(\d+\.?|\d*[.,]\d+)$/.test(digits)) {
    throw new Problem(`${quote(digits)} is not one number. Write one value, with one decimal mark.`);
  }
  const value = Number(sign + digits.replace(",", ".") + exponent);
  if (/[1-9]/.test(digits) && !(Math.abs(value) >= 1e-100 && Math.abs(value) <= 1e100)) {
    throw new Problem(`${quote(text)} is out of range: sizes run from 1e-100 to 1e100.`);
  }
  return value;
}

/** Return { value, unit }, or throw a Problem. `decimalComma` settles what "1,234" means. */
export function readNumber(typed, decimalComma = provesDecimalComma(typed)) {
  const text = plain(typed).replace(/\s+/g, " ").trim().replace(/^\( ?([^()]*?) ?\)/, "$1");
  if (!text) throw new Problem("Type a value, or 0.");
  const turned = POLAR.exec(text);
  if (turned) {
    const [, magnitude, before, turn, measure, after] = turned;
    if (before && after) throw new Problem(`${quote(text)} has two units. Give one.`);
    const size = real(magnitude, decimalComma);
    if (size < 0) throw new Problem("A magnitude cannot be negative. Turn the angle by 180° instead.");
    const degrees = real(turn, true) * (measure === "rad" ? 180 / Math.PI : 1);
    const unit = before ?? after;
    return { value: polar(size, degrees % 360), unit: unit && readUnit(unit) };
  }
  const parts = RECTANGULAR.map((form) => form.exec(text)).find(Boolean)?.groups;
  if (parts) {
    const value = [parts.re, parts.im].map((part) => (part ? real(part, decimalComma) : 0));
    return { value, unit: parts.unit && readUnit(parts.unit) };
  }
  if (whole(`${REAL}[,;]? ${REAL}`).test(text)) {
    throw new Problem(`${quote(text)} is two numbers. Join them, as in 3∠4 or 3+j4, or close the gap.`);
  }
  throw new Problem(`Cannot read ${quote(text)}. Write it like 230∠-120, 230<-120 or 3+j4.`);
}
