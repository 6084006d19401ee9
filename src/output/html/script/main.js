// What is shown follows from the URL's fragment alone, so every view has a link and Back works.

const SHEETS = new Map([
  ["findings", findingsSheet],
  ["assumptions", assumptionsSheet],
  ["solvers", solversSheet],
]);

/** Where the source view was left, and the predicate that it showed. */
const browsing = { fragment: "#", predicate: predicates[0] };

function route() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const view = SHEETS.has(fields.get("view")) ? fields.get("view") : undefined;
  byId("browse").hidden = view !== undefined;
  byId("sheet").hidden = view === undefined;
  hideState();
  if (view) {
    replace(byId("sheet"), SHEETS.get(view)());
    byId("sheet").scrollTop = 0;
  } else {
    browse(fields);
  }
  showTabs(view);
}

/** Shows a predicate, or a line and the predicate that it belongs to. */
function browse(fields) {
  const given = filesByPath.get(fields.get("file"));
  const named = predicatesByName.get(fields.get("predicate")) ?? [];
  let predicate =
    named.find((it) => it.file === given) ?? named[0] ?? (given ? undefined : predicates[0]);
  const file = predicate?.file ?? given ?? files[0];
  if (file) {
    const asked = Math.min(Math.max(parseInt(fields.get("line")) || 1, 1), lineStarts(file).length);
    const line = predicate ? lineAt(file, predicate.start) : asked;
    const isTarget = !predicate && fields.has("line");
    predicate ??= predicateNear(file, line);
    byId("files").selectedIndex = files.indexOf(file);
    showSource({ file, predicate, line, isTarget });
  }
  Object.assign(browsing, { fragment: location.hash || "#", predicate });
  showDetails(predicate);
  showGraph(predicate);
  chooseRow(predicate);
}

/** The predicate of a line, or else the next one, which a comment there is likely about. */
function predicateNear(file, line) {
  const start = lineStarts(file)[line - 1];
  const next = file.clauses[countWhile(file.clauses, (clause) => clause.start < start)];
  return predicateAt(file, start) ?? next?.predicate;
}

function showTabs(current) {
  const { differences } = report.comparison;
  const tab = (view, title, badge, tone) => {
    const attributes = {
      href: view ? fragment({ view }) : browsing.fragment,
      "aria-current": view === current && "page",
    };
    return html(
      "a",
      attributes,
      title,
      badge !== undefined && html("span", { class: `badge ${tone}` }, badge),
    );
  };
  replace(
    byId("tabs"),
    tab(undefined, "Source"),
    tab("findings", "Findings", findings.length, severityOf(findings) ?? "good"),
    tab("assumptions", "Assumptions", report.assumptions.length, "faint"),
    tab(
      "solvers",
      "Solvers",
      differences.length ? "differ" : "agree",
      differences.length ? "error" : "good",
    ),
  );
}

function switchTheme() {
  const { style } = document.documentElement;
  const isDark = style.colorScheme
    ? style.colorScheme === "dark"
    : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

function shortcut(event) {
  if (event.key === "Escape") hideState();
  if (event.key === "/" && event.target !== byId("search")) {
    event.preventDefault();
    byId("search").focus();
    byId("search").select();
  }
}

function resize() {
  drawRows();
  if (byId("browse").hidden) return;
  drawChunks();
  showGraph(browsing.predicate);
}

document.title = `${report.title} – Hornscope`;
byId("title").textContent = `${report.title} · domain ${report.domain}`;
replace(
  byId("files"),
  files.map((file) => html("option", {}, file.path)),
);
byId("files").addEventListener("change", (event) => {
  location.hash = fragment({ file: files[event.target.selectedIndex].path });
});
byId("theme").addEventListener("click", switchTheme);
addEventListener("keydown", shortcut);
addEventListener("resize", resize);
addEventListener("hashchange", route);
search();
route();
