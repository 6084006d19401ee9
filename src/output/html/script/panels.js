// The details of one predicate, and the views of findings, assumptions and solvers.

/** How many items of a long list are drawn at a time. */
const PAGE_LENGTH = 100;

const BUDGETS = {
  "pattern-size": "a pattern grew too large",
  variants: "it has too many call patterns",
  "set-size": "it has too many successes",
};

function showDetails(predicate) {
  const element = byId("details");
  if (!predicate)
    return replace(element, html("p", { class: "faint" }, "No predicate is defined here."));
  const { name, names, file, start, patterns, signatures } = predicate;
  const budgets = report.widened
    .filter((it) => it.predicate === name)
    .map((it) => BUDGETS[it.reason]);
  replace(
    element,
    html("h2", {}, name),
    placeLink(file, lineAt(file, start)),
    !patterns.length && html("p", { class: "faint" }, "No entry reaches this predicate."),
    section("Signature", signatures, (line) => html("div", { class: "card" }, signatureLine(line))),
    section("Findings", predicate.findings, (finding) => findingCard(finding, false)),
    names.length > 0 && html("p", { class: "faint" }, `Arguments: ${names.join(", ")}`),
    section("Call and exit patterns", patterns, patternCard),
    budgets.length > 0 &&
      html("p", { class: "warning" }, `Sound, but widened: ${budgets.join("; ")}.`),
  );
  element.scrollTop = 0;
}

function findingsSheet() {
  return [
    html("h2", {}, findings.length ? counted(findings.length, "finding") : "No findings"),
    html("p", { class: "faint" }, prose("The faults that `hornscope check` reports.")),
    filtered(
      findings,
      (finding) => finding.code,
      (finding) => findingCard(finding, true),
    ),
  ];
}

function assumptionsSheet() {
  const { assumptions, entries, widened } = report;
  const widenedCard = (it) =>
    html("div", { class: "card" }, nameLink(it.predicate), `: ${BUDGETS[it.reason]}`);
  return [
    html(
      "h2",
      {},
      assumptions.length ? counted(assumptions.length, "assumption") : "No assumptions",
    ),
    html("p", { class: "faint" }, `What the analysis could not follow. Entries: ${entries}.`),
    filtered(assumptions, (note) => note.kind, assumptionCard),
    section("Widened, so sound but coarser", widened, widenedCard),
  ];
}

function solversSheet() {
  const { compared, differences, sides } = report.comparison;
  const total = counted(compared, "predicate");
  const verdict = differences.length
    ? html("h2", { class: "error" }, `The solvers differ on ${differences.length} of ${total}`)
    : html("h2", { class: "good" }, `The solvers agree on ${total}`);
  const figures = (title, figure) => {
    const cells = sides.map((side) => html("td", {}, figure(side)?.toLocaleString("en") ?? "–"));
    return html("tr", {}, html("th", {}, title), cells);
  };
  return [
    verdict,
    html(
      "p",
      { class: "faint" },
      `Two solvers computed the same fixpoint, in the domain ${report.domain}.`,
    ),
    html(
      "table",
      {},
      html(
        "tr",
        {},
        html("th", {}),
        sides.map((side) => html("th", {}, side.name)),
      ),
      figures("Call patterns", (side) => side.patterns),
      figures("Ground arguments", (side) => side.ground),
      figures("Steps", (side) => side.work.steps),
      figures("Rounds", (side) => side.work.rounds),
      figures("Clause scans", (side) => side.work.scans),
      figures("Time", (side) => `${side.solve_ms.toFixed(2)} ms`),
    ),
    section("Differences", differences, differenceCard),
  ];
}

/** Each argument is a box of its own, so that no line ends between a mode and its name. */
function signatureLine(line) {
  const [, head, determinism] = /^([^]*?)( is \w+\.)?$/.exec(line);
  const parts = head.split(/(?<=, )/).map((part) => html("span", {}, part));
  const verdict = determinism && html("b", { class: "variable" }, determinism);
  return html("code", { class: "signature" }, parts, verdict);
}

function patternCard({ call, exit }) {
  const outcome =
    exit === undefined ? html("dd", { class: "error" }, "never succeeds") : html("dd", {}, exit);
  return html(
    "dl",
    { class: "card" },
    html("dt", {}, "call"),
    html("dd", {}, call),
    html("dt", {}, "exit"),
    outcome,
  );
}

/** In full, it has its source line and its notes. */
function findingCard({ code, severity, message, notes, file, start }, isFull) {
  const line = lineAt(file, start);
  const noteItem = ({ text, place }) => {
    const range = place && readRange(place);
    return html(
      "li",
      {},
      prose(text),
      range ? placeLink(range.file, lineAt(range.file, range.start)) : false,
    );
  };
  return html(
    "div",
    { class: `card note ${severity}` },
    html("b", {}, code),
    isFull ? placeLink(file, line) : html("a", { href: lineLink(file, line) }, `line ${line}`),
    html("p", {}, prose(message)),
    isFull && [excerpt(file, line), html("ol", {}, notes.map(noteItem))],
  );
}

function assumptionCard({ kind, file: path, line, message }) {
  const file = filesByPath.get(path);
  const place = file ? placeLink(file, line) : ` ${path}:${line}`;
  return html(
    "div",
    { class: "card note faint" },
    html("b", {}, kind),
    place,
    html("p", {}, prose(message)),
    file && excerpt(file, line),
  );
}

function differenceCard({ predicate, relation, left, right }) {
  const names = report.comparison.sides.map((side) => side.name);
  const columns = [left, right].map((patterns, at) => {
    const cards = patterns.map(({ call, success }) =>
      patternCard({ call: call.text, exit: success?.text }),
    );
    return html("div", {}, html("h3", {}, names[at]), cards.length ? cards : "never called");
  });
  const verdict =
    relation === "incomparable" ? relation : `${names[0]} is ${relation.replace("-", " ")}`;
  return html(
    "details",
    { class: "card" },
    html("summary", {}, nameLink(predicate), `: ${verdict}`),
    html("div", { class: "pair" }, columns),
  );
}

function excerpt(file, line) {
  const start = lineStarts(file)[line - 1];
  const text = shortened(lineText(file, line), 200);
  const from = file.text.indexOf(text.slice(0, 1), start);
  return html("pre", {}, coloured(file, from, from + text.length));
}

/** A name, as a link if the page has that predicate. */
function nameLink(name) {
  const [predicate] = predicatesByName.get(name) ?? [];
  return html("code", {}, predicate ? html("a", { href: predicateLink(predicate) }, name) : name);
}

function section(title, items, card) {
  return items.length > 0 && [html("h3", {}, title), paged(items, card)];
}

/** Cards, under a button for each kind of them. */
function filtered(items, kindOf, card) {
  const [element, groups] = [html("div", {}), Map.groupBy(items, kindOf)];
  const draw = (chosen) => {
    const buttons = Array.from(groups, ([kind, own]) => {
      const click = () => draw(kind === chosen ? undefined : kind);
      return html(
        "button",
        { "aria-pressed": String(kind === chosen), click },
        `${kind} `,
        html("b", {}, own.length),
      );
    });
    replace(element, groups.size > 1 && buttons, paged(groups.get(chosen) ?? items, card));
  };
  draw(undefined);
  return element;
}

/** The first cards, and a button that brings the next. */
function paged(items, card) {
  const rest = items.slice(PAGE_LENGTH);
  const click = (event) => event.currentTarget.replaceWith(paged(rest, card));
  const more =
    rest.length > 0 && html("button", { click }, `${rest.length.toLocaleString("en")} more`);
  return html("div", {}, items.slice(0, PAGE_LENGTH).map(card), more);
}
