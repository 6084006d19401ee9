// The list of predicates, and searching it and the source. Only the rows in view are drawn.

const ROW_HEIGHT = pixels("--row");
/** A shorter query is not looked for in the source. */
const SHORTEST_TEXT_QUERY = 3;
const MOST_LINES = 500;

/** `next` is the row that Enter opens. */
const list = { element: byId("list"), items: [], next: undefined, chosen: undefined };
list.element.addEventListener("scroll", drawRows);
byId("search").addEventListener("input", search);
byId("search").addEventListener("keydown", steer);

function search() {
  const query = byId("search").value.trim().toLowerCase();
  const named = query ? predicatesMatching(query) : predicates;
  const lines = query.length >= SHORTEST_TEXT_QUERY ? linesMatching(query) : [];
  const total = counted(predicates.length, "predicate");
  const inText = lines.length
    ? `; ${lines.length === MOST_LINES ? "first " : ""}${counted(lines.length, "line")}`
    : "";
  byId("found").textContent = query
    ? `${named.length.toLocaleString("en")} of ${total}${inText}`
    : total;
  Object.assign(list, { items: [...named, ...lines], next: query ? 0 : undefined });
  list.element.scrollTop = 0;
  drawRows();
}

/** Whole names first, then those that start with the query, then the rest. */
function predicatesMatching(query) {
  const ranks = [[], [], []];
  for (const predicate of predicates) {
    const name = predicate.name.toLowerCase();
    const at = name.indexOf(query);
    if (at < 0) continue;
    const isStart = at === 0 || name[at - 1] === ":";
    const isWhole = /^(\/\d+)?$/.test(name.slice(at + query.length));
    ranks[isStart ? (isWhole ? 0 : 1) : 2].push(predicate);
  }
  return ranks.flat();
}

function linesMatching(query) {
  const pattern = new RegExp(query.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&") + "[^\\n]*", "gi");
  const lines = [];
  for (const file of files) {
    for (const match of file.text.matchAll(pattern)) {
      if (lines.push({ file, line: lineAt(file, match.index) }) === MOST_LINES) return lines;
    }
  }
  return lines;
}

function steer(event) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step) {
    event.preventDefault();
    list.next = Math.max(0, Math.min((list.next ?? -1) + step, list.items.length - 1));
    revealRow(list.next);
  } else if (event.key === "Enter" && list.items[list.next]) {
    location.hash = rowLink(list.items[list.next]);
  }
}

function chooseRow(predicate) {
  list.chosen = predicate;
  revealRow(list.next ?? list.items.indexOf(predicate));
}

function revealRow(at) {
  const { element } = list;
  const top = at * ROW_HEIGHT;
  if (
    at >= 0 &&
    (top < element.scrollTop || top + ROW_HEIGHT > element.scrollTop + element.clientHeight)
  ) {
    element.scrollTop = top - element.clientHeight / 2;
  }
  drawRows();
}

function drawRows() {
  const { element, items } = list;
  const rows = byId("rows");
  const first = Math.max(0, Math.floor(element.scrollTop / ROW_HEIGHT) - 2);
  const shown = items.slice(first, first + Math.ceil(element.clientHeight / ROW_HEIGHT) + 5);
  rows.style.height = `${items.length * ROW_HEIGHT}px`;
  rows.style.paddingTop = `${first * ROW_HEIGHT}px`;
  replace(
    rows,
    shown.map((item, at) => row(item, first + at)),
  );
}

/** The arrow keys move through the rows, so the tab key goes straight on to the source. */
function row(item, at) {
  const attributes = {
    href: rowLink(item),
    class: at === list.next && "next",
    tabindex: -1,
    title: item.name ?? `${item.file.path}:${item.line}`,
    "aria-current": item === list.chosen && "true",
    click: () => (list.next = undefined),
  };
  return html("a", attributes, item.line ? lineCells(item) : predicateCells(item));
}

function predicateCells({ name, patterns, findings }) {
  const [, module, bare] = /^(?:(\w+):)?([^]*)$/.exec(name);
  return [
    html("code", { class: !patterns.length && "faint" }, bare),
    findings.length > 0 && html("span", { class: `dot ${severityOf(findings)}` }),
    files.length > 1 && html("small", {}, module),
  ];
}

function lineCells({ file, line }) {
  const text = html("code", { class: "faint" }, shortened(lineText(file, line), 80));
  return [text, html("small", {}, `${file.path.split("/").at(-1)}:${line}`)];
}

function rowLink(item) {
  return item.line ? lineLink(item.file, item.line) : predicateLink(item);
}
