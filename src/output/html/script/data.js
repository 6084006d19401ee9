// The results, as `data.rs` wrote them, linked up for browsing.

const written = JSON.parse(document.getElementById("data").textContent);
const report = typeof written === "string" ? await unpack(written) : written;

const files = report.files.map(({ path, text }) => ({
  path,
  text,
  clauses: [],
  goals: [],
  findings: [],
}));
const filesByPath = new Map(files.map((file) => [file.path, file]));

/** Stands in the call graph for every goal that is not known before the run. */
const unknownGoal = { name: "unknown goal", callers: [], callees: [], findings: [] };

const predicates = report.predicates.map(readPredicate);
const predicatesByName = Map.groupBy(predicates, (predicate) => predicate.name);
predicates.forEach((predicate, at) => linkCalls(predicate, report.predicates[at].calls));
linkCalls(unknownGoal, report.unknown);
files.forEach((file) => file.clauses.sort((a, b) => a.start - b.start));

const findings = report.findings.map(readFinding);

/** Large results are deflated, and in Base64. */
function unpack(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length).map((_, at) => binary.charCodeAt(at));
  const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("deflate-raw"));
  return new Response(stream).json();
}

function readPredicate({ name, arguments: names, place, clauses, patterns, goals, signatures }) {
  const predicate = {
    name,
    names,
    ...readRange(place),
    patterns: patterns.map(([call, exit]) => ({
      call: report.texts[call],
      exit: report.texts[exit],
    })),
    signatures,
    callers: [],
    callees: [],
    findings: [],
  };
  for (const [range, headEnd] of clauses) {
    files[range[0]].clauses.push({ ...readRange(range), headEnd, predicate });
  }
  for (const [range, state] of goals) {
    files[range[0]].goals.push({ ...readRange(range), state, predicate });
  }
  return predicate;
}

function linkCalls(caller, numbers) {
  caller.callees = numbers.map((number) => predicates[number] ?? unknownGoal);
  caller.callees.forEach((callee) => callee.callers.push(caller));
}

function readFinding({ place, ...rest }) {
  const finding = { ...rest, ...readRange(place) };
  finding.file.findings.push(finding);
  predicateAt(finding.file, finding.start)?.findings.push(finding);
  return finding;
}

function readRange([file, start, end]) {
  return { file: files[file], start, end };
}

/** The variables of a state, and what relates them. */
function readState(number) {
  const [relations, ...rest] = report.states[number].map((text) => report.texts[text]);
  const variables = [];
  for (let at = 0; at < rest.length; at += 3) {
    variables.push({ name: rest[at], mode: rest[at + 1], value: rest[at + 2] });
  }
  return { relations, variables };
}

/** The predicate whose clause covers an offset, if any does. */
function predicateAt(file, offset) {
  const clause = file.clauses[countWhile(file.clauses, (it) => it.start <= offset) - 1];
  return clause && offset <= clause.end ? clause.predicate : undefined;
}

/** The worse of the severities of some findings, if there are any. */
function severityOf(some) {
  return (some.find((finding) => finding.severity === "error") ?? some[0])?.severity;
}

/** The offset at which each line starts. */
function lineStarts(file) {
  file.starts ??= [0, ...Array.from(file.text.matchAll(/\n(?!$)/g), (match) => match.index + 1)];
  return file.starts;
}

/** The line of an offset, counted from 1. */
function lineAt(file, offset) {
  return countWhile(lineStarts(file), (start) => start <= offset);
}

function lineText(file, line) {
  const starts = lineStarts(file);
  return file.text.slice(starts[line - 1], starts[line]).trim();
}

/** How many items at the front of a sorted list pass a test. */
function countWhile(items, test) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    [low, high] = test(items[middle]) ? [middle + 1, high] : [low, middle];
  }
  return low;
}
