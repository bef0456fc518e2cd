import { reportAssets } from "../generated/reportAssets.js";
import type { FigureSpec, MapSpec } from "../plots/specs.js";

export interface Section {
  title: string;
  /** The first row is the header. */
  table?: (string | number)[][];
  /** A sentence; and text that keeps its lines. */
  note?: string;
  text?: string;
  plots?: FigureSpec[];
  maps?: MapSpec[];
}

const escaped = (text: string | number): string => String(text).replace(/[&<>"']/g, (c) => `&#${c.charCodeAt(0)};`);

function sectionHtml({ title, table, note, text, plots, maps }: Section, n: number): string {
  const row = (cells: (string | number)[], i: number): string =>
    `<tr>${cells.map((cell) => (i === 0 ? `<th>${escaped(cell)}</th>` : `<td>${escaped(cell)}</td>`)).join("")}</tr>`;
  return [
    `<h2>${escaped(title)}</h2>`,
    note ? `<p>${escaped(note)}</p>` : "",
    table ? `<div class="table"><table>${table.map(row).join("\n")}</table></div><br>` : "",
    text ? `<pre>${escaped(text)}</pre>` : "",
    plots || maps ? `<div id="section-${n}" class="${maps ? "maps" : "plots"}"></div>` : "",
  ].join("\n");
}

/** A page that needs no other file. Every string in it stays text. */
export function reportDocument(title: string, warnings: string[], sections: Section[]): string {
  const figures = JSON.stringify(sections.map(({ plots, maps }) => ({ plots, maps }))).replaceAll("<", "\\u003c");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${escaped(title)}</title>
<style>${reportAssets.style}</style>
</head>
<body><main>
<h1>${escaped(title)}</h1>
${warnings.map((warning) => `<p class="warning">${escaped(warning)}</p>`).join("\n")}
${sections.map(sectionHtml).join("\n")}
</main>
<script type="application/json" id="figures">${figures}</script>
<script>${reportAssets.script}</script>
</body>
</html>
`;
}
