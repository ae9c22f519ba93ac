// Builds elements. Text only ever goes into text nodes, so none of it can become markup.

export function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

export function add(parent, tag, attributes = {}, text = "") {
  const space = tag === "svg" ? "http://www.w3.org/2000/svg" : parent.namespaceURI;
  const element = set(document.createElementNS(space, tag), attributes);
  element.append(text);
  return parent.appendChild(element);
}

/** Change the text in place: a new node would make the site measure all its scrolling boxes again. */
export function say(element, text) {
  if (element.firstChild.data !== text) element.firstChild.data = text;
  element.toggleAttribute("data-silent", !text);
}

export function button(parent, text, press) {
  const element = add(parent, "button", { type: "button" }, text);
  element.addEventListener("click", press);
  return element;
}

/** Put a message under `field`. Returns a function that shows a problem, or else a note. */
export function message(parent, field) {
  const id = `${field.id}-message`;
  const element = add(parent, "div", { id, class: "message", "aria-live": "polite" });
  set(field, { "aria-describedby": id, spellcheck: false, autocomplete: "off", autocapitalize: "off" });
  return (problem, note = "") => {
    set(field, { "aria-invalid": Boolean(problem) });
    element.classList.toggle("problem", Boolean(problem));
    say(element, problem || note);
  };
}

/** A list of named results. Returns a function that fills it, or blanks it. */
export function readout(parent, name, labels) {
  const list = add(parent, "dl", { "data-readout": name });
  const cells = labels.map((label) => {
    const row = add(list, "div");
    add(row, "dt", {}, label);
    return add(row, "dd");
  });
  return (texts) => cells.forEach((cell, k) => say(cell, texts?.[k] ?? "–"));
}
