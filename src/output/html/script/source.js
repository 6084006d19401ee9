// The source of one file. It is cut into chunks of lines, and only those near the view are drawn.

const CHUNK_LINES = 64;
const LINE_HEIGHT = pixels("--line");
/** How many lines are left above one that is scrolled to. */
const LINES_ABOVE = 3;

const source = { element: byId("source"), file: undefined, predicate: undefined, line: undefined };
source.element.addEventListener("scroll", drawChunks);

/** Marks the clauses of `predicate`, and the line if `isTarget`, and brings that line into view. */
function showSource({ file, predicate, line, isTarget }) {
  const { element } = source;
  const isNew = file !== source.file;
  Object.assign(source, { file, predicate, line: isTarget ? line : undefined });
  if (isNew) replace(element, emptyChunks(lineStarts(file).length));
  const top = (line - 1) * LINE_HEIGHT;
  const room = element.clientHeight - 2 * LINES_ABOVE * LINE_HEIGHT;
  if (isNew || top < element.scrollTop || top > element.scrollTop + room) {
    element.scrollTo(0, top - LINES_ABOVE * LINE_HEIGHT);
  }
  Array.from(element.children).forEach((chunk, at) => chunk.firstChild?.replaceWith(gutter(at)));
  drawChunks();
}

function emptyChunks(lines) {
  return Array.from({ length: Math.ceil(lines / CHUNK_LINES) }, (_, at) => {
    const height = Math.min(CHUNK_LINES, lines - at * CHUNK_LINES) * LINE_HEIGHT;
    return html("div", { class: "chunk", style: `height: ${height}px` });
  });
}

/** Keeps a chunk on each side of the view, so that the tab key always has somewhere to go. */
function drawChunks() {
  const { scrollTop, clientHeight, children } = source.element;
  const chunkAt = (y) => Math.floor(y / (CHUNK_LINES * LINE_HEIGHT));
  const [first, last] = [chunkAt(scrollTop) - 1, chunkAt(scrollTop + clientHeight) + 1];
  Array.from(children).forEach((chunk, at) => {
    const isNear = first <= at && at <= last;
    if (isNear && !chunk.firstChild) chunk.append(gutter(at), code(at));
    if (!isNear && chunk.firstChild) chunk.replaceChildren();
  });
}

function gutter(chunk) {
  const { file, predicate } = source;
  const starts = lineStarts(file).slice(chunk * CHUNK_LINES, (chunk + 1) * CHUNK_LINES);
  const remarked = Map.groupBy(file.findings, (finding) => lineAt(file, finding.start));
  const numbers = starts.map((start, at) => {
    const line = chunk * CHUNK_LINES + at + 1;
    const classes = [
      predicate && predicateAt(file, start) === predicate && "chosen",
      severityOf(remarked.get(line) ?? []),
      line === source.line && "target",
    ];
    const attributes = {
      href: lineLink(file, line),
      class: classes.filter(Boolean).join(" "),
      tabindex: -1,
    };
    return html("a", attributes, line);
  });
  return html("pre", { class: "gutter", "aria-hidden": "true" }, numbers);
}

function code(chunk) {
  const { file } = source;
  const starts = lineStarts(file);
  const end = starts[(chunk + 1) * CHUNK_LINES] ?? file.text.length;
  const [all, nodes] = [regions(file), []];
  let at = starts[chunk * CHUNK_LINES];
  for (let next = countWhile(all, (it) => it.end <= at); all[next]?.start < end; next++) {
    const [from, to] = [Math.max(all[next].start, at), Math.min(all[next].end, end)];
    nodes.push(coloured(file, at, from), regionElement(all[next], coloured(file, from, to)));
    at = to;
  }
  return html("pre", { class: "code" }, nodes, coloured(file, at, end));
}

/**
 * The heads and goals of a file, in order and without overlap. A grammar rule or a dict can make
 * several goals of one piece of text, and then the innermost and earliest is kept.
 */
function regions(file) {
  if (!file.regions) {
    const heads = file.clauses.map((clause) => ({ ...clause, end: clause.headEnd }));
    const all = [...heads, ...file.goals].filter((region) => region.start < region.end);
    file.regions = [];
    for (const region of all.sort((a, b) => a.end - b.end || b.start - a.start)) {
      if (region.start >= (file.regions.at(-1)?.end ?? 0)) file.regions.push(region);
    }
  }
  return file.regions;
}

function regionElement(region, children) {
  const isGoal = region.state !== undefined;
  const target = isGoal ? calleeOf(region) : region.predicate;
  const show = (event) => showState(region, event.currentTarget);
  const attributes = {
    class: isGoal ? "goal" : "head",
    href: target && predicateLink(target),
    tabindex: isGoal ? 0 : -1,
    draggable: "false",
    "aria-describedby": "state",
    mouseenter: show,
    focus: show,
    mouseleave: hideState,
    blur: hideState,
  };
  return html("a", attributes, children);
}

/** The predicate that a goal calls, if only one of its clause's callees has the goal's name. */
function calleeOf({ file, start, end, predicate }) {
  const name = /^(?:\w+:)?('[^']*'|[\p{L}\p{N}_]+)(?=\(|$)/u.exec(file.text.slice(start, end))?.[1];
  const hasName = (callee) => callee.name.replace(/^\w+:|\/\d+$/g, "") === name;
  const named = predicate.callees.filter(hasName);
  return named.length === 1 ? named[0] : undefined;
}
