// Making elements and links. A string that is given as a child always becomes a text node.

const byId = (id) => document.getElementById(id);

function html(tag, attributes, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** Leaves out an attribute or a child that is `undefined` or `false`, and flattens lists. */
function filled(element, attributes, children) {
  const isGiven = (value) => value !== undefined && value !== false;
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (isGiven(value)) element.setAttribute(name, value);
  }
  children
    .flat(Infinity)
    .filter(isGiven)
    .forEach((child) => element.append(child));
  return element;
}

function replace(element, ...children) {
  element.replaceChildren();
  filled(element, {}, children);
}

/** A length in pixels that the style sheet sets. */
function pixels(property) {
  return parseFloat(getComputedStyle(document.documentElement).getPropertyValue(property));
}

/** A link within the page. `/` and `:` stay as they are, so that it can be read. */
function fragment(fields) {
  const encoded = (value) =>
    encodeURIComponent(value).replaceAll("%2F", "/").replaceAll("%3A", ":");
  return (
    "#" +
    Object.entries(fields)
      .map(([name, value]) => `${name}=${encoded(value)}`)
      .join("&")
  );
}

/** Two scripts may each define a name, and then the file tells them apart. */
function predicateLink({ name, file }) {
  const isShared = predicatesByName.get(name).length > 1;
  return fragment(isShared ? { predicate: name, file: file.path } : { predicate: name });
}

function lineLink(file, line) {
  return fragment({ file: file.path, line });
}

function placeLink(file, line) {
  return html("a", { href: lineLink(file, line) }, `${file.path}:${line}`);
}

/** A message, with what it has between back quotes as code. */
function prose(message) {
  return message.split(/`([^`]+)`/).map((part, at) => (at % 2 ? html("code", {}, part) : part));
}

function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

function shortened(text, length) {
  return text.length <= length ? text : text.slice(0, length - 1).toWellFormed() + "…";
}
