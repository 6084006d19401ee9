// The box beside a goal, with the state before it; or beside a head, with its signatures.

/** How many variables or signatures the box has room for. */
const STATE_ROWS = 24;
const STATE_MARGIN = 6;

const stateBox = { element: byId("state"), anchor: undefined };
byId("source").addEventListener("scroll", placeState);

function showState(region, anchor) {
  const overlaps = (finding) => finding.start < region.end && region.start < finding.end;
  const remarks = region.file.findings.filter(overlaps).map(({ severity, message }) => {
    return html("p", { class: severity }, prose(message));
  });
  const body = region.state === undefined ? headRows(region.predicate) : stateRows(region.state);
  replace(stateBox.element, remarks, body);
  stateBox.anchor = anchor;
  placeState();
}

function hideState() {
  stateBox.anchor = undefined;
  placeState();
}

function stateRows(number) {
  const { variables, relations } = readState(number);
  const rows = variables
    .slice(0, STATE_ROWS)
    .map(({ name, mode, value }) => [
      html("dt", { class: "variable" }, name),
      html("dd", { class: mode }, value),
    ]);
  const rest = variables.slice(STATE_ROWS).map(({ name, value }) => `${name}: ${value}`);
  return [
    html("h3", {}, "Before this goal"),
    variables.length
      ? html("dl", {}, rows)
      : html("p", { class: "faint" }, "The clause has no named variables."),
    rest.length > 0 && html("p", {}, html("code", {}, rest.join(", "))),
    relations !== "" && html("p", { class: "faint" }, html("code", {}, relations)),
  ];
}

function headRows({ patterns, signatures }) {
  if (!patterns.length) return html("p", { class: "faint" }, "No entry reaches this predicate.");
  return [html("h3", {}, "Signature"), signatures.slice(0, STATE_ROWS).map(signatureLine)];
}

/** Below the anchor if there is room, else above it, and always within the window. */
function placeState() {
  const { element, anchor } = stateBox;
  element.hidden = !anchor?.isConnected;
  if (element.hidden) return;
  element.style.left = "0";
  const [box, { left, top, bottom }] = [
    element.getBoundingClientRect(),
    anchor.getBoundingClientRect(),
  ];
  const fitsBelow = bottom + box.height + 2 * STATE_MARGIN <= innerHeight;
  const y = fitsBelow ? bottom + STATE_MARGIN : top - box.height - STATE_MARGIN;
  element.style.left = `${Math.max(STATE_MARGIN, Math.min(left, innerWidth - box.width - STATE_MARGIN))}px`;
  element.style.top = `${Math.max(STATE_MARGIN, y)}px`;
}
