// The call graph around one predicate: callers to the left, callees to the right, two levels each.

const NODE = { height: 24, pitch: 32, gap: 46, narrowest: 150, widest: 250, characterWidth: 7.3 };
const GRAPH_TOP = 34;
/** How many rows a column has at first, and how many more each click on its last row adds. */
const GRAPH_ROWS = { first: 6, more: 200 };

/** `rows` has the length of the column on each side. */
function showGraph(centre, rows = { callers: GRAPH_ROWS.first, callees: GRAPH_ROWS.first }) {
  const element = byId("graph");
  if (!centre) return replace(element);
  const levels = element.clientWidth >= 5 * (NODE.narrowest + NODE.gap) ? 2 : 1;
  const pitch = Math.min(element.clientWidth / (2 * levels + 1), NODE.widest + NODE.gap);
  const frame = {
    width: Math.max(pitch - NODE.gap, NODE.narrowest / 2),
    pitch,
    middle: (levels + 0.5) * pitch,
  };
  const [root] = placed([{ predicate: centre }], frame.middle);
  const sides = ["callers", "callees"].map((side) => {
    const expand = () => showGraph(centre, { ...rows, [side]: rows[side] + GRAPH_ROWS.more });
    return graphSide(root, side, { ...frame, levels, rows: rows[side], expand });
  });
  const nodes = sides.flatMap((side) => side.nodes);
  const height = Math.max(...[root, ...nodes].map((node) => node.y)) + NODE.pitch / 2;
  const picture = svg(
    "svg",
    { width: Math.floor(2 * frame.middle), height },
    arrowhead(),
    sides.map((side) => [side.heading, side.edges]),
    centre.callees.includes(centre) && loop(root),
    svg("g", { class: "centre" }, nodeShape(root, centre.name, frame.width)),
    nodes.map((node) => nodeElement(node, frame.width)),
  );
  replace(element, picture);
}

/** The columns on one side, each with the neighbours of the column before that are not yet shown. */
function graphSide(root, side, { width, pitch, middle, levels, rows, expand }) {
  const direction = side === "callers" ? -1 : 1;
  const [shown, nodes, edges] = [new Set([root.predicate]), [], []];
  let inner = [root];
  for (let level = 1; level <= levels; level++) {
    const followed = inner.filter(({ predicate }) => predicate && predicate !== unknownGoal);
    const neighbours = new Set(followed.flatMap(({ predicate }) => predicate[side]));
    const fresh = Array.from(neighbours).filter((predicate) => !shown.has(predicate));
    const cells = level === 1 ? column(fresh, rows, expand) : column(fresh, GRAPH_ROWS.first);
    const outer = placed(cells, middle + direction * level * pitch);
    for (const from of followed) {
      const own = new Set(from.predicate[side]);
      const ends = outer.filter(
        (to) => own.has(to.predicate) || to.hidden?.some((it) => own.has(it)),
      );
      ends.forEach((to) =>
        edges.push(direction > 0 ? edge(from, to, width) : edge(to, from, width)),
      );
    }
    fresh.forEach((predicate) => shown.add(predicate));
    nodes.push(...outer);
    inner = outer;
  }
  const count = root.predicate[side].filter((predicate) => predicate !== root.predicate).length;
  const title = `${count ? count.toLocaleString("en") : "no other"} ${count === 1 ? side.slice(0, -1) : side}`;
  return {
    nodes,
    edges,
    heading: svg("text", { class: "heading", x: middle + direction * pitch, y: 18 }, title),
  };
}

/** At most `rows` cells, of which the last stands for all that do not fit. */
function column(some, rows, expand) {
  const cells = some
    .slice(0, some.length > rows ? rows - 1 : rows)
    .map((predicate) => ({ predicate }));
  return cells.length < some.length
    ? [...cells, { hidden: some.slice(cells.length), expand }]
    : cells;
}

/** A short column is centred on the rows that are in view. */
function placed(cells, x) {
  const first = Math.max(0, (GRAPH_ROWS.first - cells.length) / 2);
  return cells.map((cell, at) => ({ ...cell, x, y: GRAPH_TOP + (first + at + 0.5) * NODE.pitch }));
}

function nodeElement(node, width) {
  const { predicate, hidden, expand } = node;
  if (predicate && predicate !== unknownGoal) {
    const severity = severityOf(predicate.findings);
    const dot =
      severity &&
      svg("circle", {
        class: severity,
        cx: node.x + width / 2 - 2,
        cy: node.y - NODE.height / 2 + 2,
        r: 4,
      });
    return svg(
      "a",
      { href: predicateLink(predicate) },
      nodeShape(node, predicate.name, width),
      dot,
    );
  }
  const shape = nodeShape(
    node,
    predicate?.name ?? `${hidden.length.toLocaleString("en")} more`,
    width,
  );
  if (!expand) return svg("g", { class: "other" }, shape);
  const keydown = (event) => event.key === "Enter" && expand();
  return svg("a", { class: "other", role: "button", tabindex: 0, click: expand, keydown }, shape);
}

/** A name that is too long loses its module first. */
function nodeShape({ x, y }, name, width) {
  const room = Math.floor((width - 12) / NODE.characterWidth);
  const label = name.length > room ? shortened(name.replace(/^\w+:/, ""), room) : name;
  return [
    svg("title", {}, name),
    svg("rect", { x: x - width / 2, y: y - NODE.height / 2, width, height: NODE.height, rx: 6 }),
    svg("text", { x, y }, label),
  ];
}

function edge(from, to, width) {
  const [start, end] = [from.x + width / 2, to.x - width / 2 - 6];
  const bend = (start + end) / 2;
  return svg("path", {
    class: "edge",
    d: `M${start} ${from.y}C${bend} ${from.y} ${bend} ${to.y} ${end} ${to.y}`,
  });
}

/** The edge of a predicate that calls itself. */
function loop({ x, y }) {
  return svg("path", {
    class: "edge",
    d: `M${x + 14} ${y - NODE.height / 2}c8 -32 -32 -32 -28 -6`,
  });
}

function arrowhead() {
  const box = { viewBox: "0 0 7 8", markerWidth: 7, markerHeight: 8, refX: 1, refY: 4 };
  const attributes = { id: "arrow", orient: "auto", markerUnits: "userSpaceOnUse", ...box };
  return svg("defs", {}, svg("marker", attributes, svg("path", { d: "M0 0L7 4L0 8z" })));
}
