import { stringify } from 'yaml';
import type { CaptionedTable, DrawnFigure, Figure, JobAndWarnings, ReportContent } from './content.js';
import { draw } from './plot.js';
import type { TextTable } from './text.js';

const MOST_FIGURES = 24;

const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; color: #1b1e23; max-width: 1180px; margin: 2em auto; padding: 0 1em; }
h1 { font-size: 1.6em; } h2 { font-size: 1.2em; margin-top: 1.6em; } h3 { font-size: 1em; margin-bottom: 0.2em; }
.facts { list-style: none; padding: 0; color: #444; }
.warnings { background: #fff4e0; border-left: 4px solid #d55e00; padding: 0.6em 1em 0.6em 2em; }
.figures { display: flex; flex-wrap: wrap; gap: 1.5em; }
svg { font-size: 13px; }
figure { margin: 0; max-width: 560px; } figure.wide { max-width: 100%; } figcaption { font-weight: 600; }
.legend span { margin-right: 1em; display: inline-block; }
.legend i { display: inline-block; width: 1.2em; height: 0.3em; margin-right: 0.4em; vertical-align: middle; }
.scrolls { overflow-x: auto; margin-bottom: 1em; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { text-align: right; padding: 0.15em 0.8em; white-space: nowrap; } th { border-bottom: 1px solid #888; }
tr:nth-child(even) { background: #f5f6f7; }
pre { background: #f5f6f7; padding: 1em; overflow-x: auto; }`;

function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function each(tag: string, texts: readonly string[]): string {
  return texts.map((text) => `<${tag}>${escaped(text)}</${tag}>`).join('');
}

function tableHtml(table: TextTable | CaptionedTable): string {
  const [heading, ...rows] = 'caption' in table ? table.rows : table;
  const caption = 'caption' in table ? each('h3', [table.caption]) : '';
  const body = rows.map((row) => `<tr>${each('td', row)}</tr>`).join('\n');
  return `${caption}<div class="scrolls"><table><tr>${each('th', heading)}</tr>\n${body}</table></div>`;
}

function dashes(colour: string): string {
  return `linear-gradient(to right, ${colour} 35%, transparent 35% 65%, ${colour} 65%)`;
}

function figureHtml(figure: Figure | DrawnFigure): string {
  const { svg, legend } = 'svg' in figure ? figure : draw(figure);
  const style = 'svg' in figure && figure.wide ? ' class="wide"' : '';
  const keys = legend.map(
    ({ curve, colour, isDashed }) =>
      `<span><i style="background: ${isDashed ? dashes(colour) : colour}"></i>${escaped(curve)}</span>`,
  );
  return `<figure${style}>${each('figcaption', [figure.caption])}<div class="legend">${keys.join('') || '&nbsp;'}</div>${svg}</figure>`;
}

/** One page that needs no other file and runs no script. */
export function reportHtml(result: JobAndWarnings, { title, facts, figures, tables }: ReportContent): string {
  const omitted = figures.length - MOST_FIGURES;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${each('title', [`hopswarm: ${title}`])}
<style>${STYLE}</style>
</head>
<body>
${each('h1', [title])}
<ul class="facts">${each('li', facts)}</ul>
${result.warnings.length > 0 ? `<h2>Warnings</h2><ul class="warnings">${each('li', result.warnings)}</ul>` : ''}
<div class="figures">${figures.slice(0, MOST_FIGURES).map(figureHtml).join('\n')}</div>
${omitted > 0 ? `<p>${omitted} more plots are left out. Their numbers are in the CSV files.</p>` : ''}
<h2>Values</h2>
${tables.map(tableHtml).join('\n')}
<h2>Job</h2>
${each('pre', [stringify(result.job, { aliasDuplicateObjects: false })])}
</body>
</html>
`;
}
