// The colours of a file: one byte for each code unit, worked out when the file is first shown.

const TOKEN_CLASSES = ["", "comment", "quoted", "number", "variable", "symbol"];
const [TOKEN_MASK, UNREACHED, WARNED, WRONG] = [7, 8, 16, 32];

/** One group for each class after the first. */
const TOKEN = new RegExp(
  [
    /(%[^\n]*|\/\*[^]*?(?:\*\/|$))/,
    /(['"`])/,
    /(0'(?:\\.|''|[^])|\d+'[\da-zA-Z]+|0[xob][\da-fA-F]+|\d[\d_]*(?:\.\d+)?(?:[eE][+-]?\d+)?)/,
    /([\p{Lu}_][\p{L}\p{N}_]*)/,
    /([#$&*+\-./:<=>?@\\^~]+|[!;|])/,
    /\p{L}[\p{L}\p{N}_]*/,
  ]
    .map((part) => part.source)
    .join("|"),
  "gu",
);

function colours(file) {
  if (!file.colours) {
    file.colours = tokenColours(file.text);
    const mark = ({ start, end }, flag) => {
      for (let at = start; at < end; at++) file.colours[at] |= flag;
    };
    file.clauses.filter((it) => !it.predicate.patterns.length).forEach((it) => mark(it, UNREACHED));
    file.findings.forEach((it) => mark(it, it.severity === "error" ? WRONG : WARNED));
  }
  return file.colours;
}

function tokenColours(text) {
  const bytes = new Uint8Array(text.length);
  TOKEN.lastIndex = 0;
  for (let match; (match = TOKEN.exec(text));) {
    const group = match.findIndex((part, at) => at > 0 && part !== undefined);
    if (TOKEN_CLASSES[group] === "quoted") TOKEN.lastIndex = quoteEnd(text, match.index);
    bytes.fill(Math.max(group, 0), match.index, TOKEN.lastIndex);
  }
  return bytes;
}

/** A quote that runs past the end of a clause is taken to lack its closing mark. */
function quoteEnd(text, start) {
  const escape = /\\(?:x[\da-fA-F]+\\|[0-7]+\\|\r?[^])/y;
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === text[start]) return at + 1;
    if (text[at] === "\n" && text[at - 1] === ".") return at;
    escape.lastIndex = at;
    if (text[at] === "\\" && escape.test(text)) at = escape.lastIndex - 1;
  }
  return text.length;
}

/** A part of a file, as a node for each run of one colour. */
function coloured(file, start, end) {
  const [bytes, nodes] = [colours(file), []];
  for (let at = start; at < end;) {
    const [from, colour] = [at, bytes[at]];
    while (at < end && bytes[at] === colour) at++;
    const text = file.text.slice(from, at);
    nodes.push(colour ? html("span", { class: classesOf(colour) }, text) : text);
  }
  return nodes;
}

function classesOf(colour) {
  const flags = [
    [UNREACHED, "unreached"],
    [WARNED, "warned"],
    [WRONG, "wrong"],
  ];
  const names = flags.filter(([flag]) => colour & flag).map(([, name]) => name);
  return [TOKEN_CLASSES[colour & TOKEN_MASK], ...names].join(" ").trim();
}
