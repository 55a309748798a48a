/** The report as one SVG picture: a row a run, across three panels. */
import { compact, figure, percent, whole } from '../table.js';
import { conditions, headline, labelOf, notesOf, type Report, type Run } from './report.js';

const MARGIN = 32;
const GAP = 44;
const PANEL_WIDTH = 290;
const ROW_HEIGHT = 50;
const BAR_HEIGHT = 16;
const LINE_HEIGHT = 19;
/** Of an average character, at the usual size. */
const CHARACTER_WIDTH = 7;
const TOP = 178;

const BLUE = '#2563eb';
const INK = '#0f172a';
const GREY = '#64748b';
const RED = '#b91c1c';
const PERCENTILES = [
  ['p50', '#0f766e'],
  ['p90', '#2dd4bf'],
  ['p99', '#b5f0e6'],
] as const;
const STAGE_COLOURS = [
  ['queue', '#cbd5e1'],
  ['decode', '#f59e0b'],
  ['compute', '#7c3aed'],
  ['encode', '#f472b6'],
] as const;

/** A bar from 0, drawn over those after it. */
type Bar = [value: number, colour: string];

interface Panel {
  title: string;
  legend: (readonly [name: string, colour: string])[];
  bars(run: Run): Bar[];
  caption(run: Run): string;
}

function escapeXml(words: string): string {
  return words.replace(/\p{Cc}/gu, ' ').replace(/[&<>"]/g, (letter) => `&#${letter.charCodeAt(0)};`);
}

function text(x: number, y: number, words: string, fill = GREY, style = ''): string {
  return `<text x="${x.toFixed(1)}" y="${y}" fill="${fill}" ${style}>${escapeXml(words)}</text>`;
}

function box(x: number, y: number, width: number, height: number, fill: string): string {
  return `<rect x="${x.toFixed(1)}" y="${y}" width="${width.toFixed(1)}" height="${height}" fill="${fill}"/>`;
}

/** From 0 to `most` or beyond, in at most five round steps. */
function ticksTo(most: number): number[] {
  const power = 10 ** Math.floor(Math.log10(most / 5));
  const step = power * ([1, 2, 5].find((factor) => 5 * factor * power >= most) ?? 10);
  return Array.from({ length: Math.ceil(most / step) + 1 }, (_, i) => i * step);
}

function throughputPanel(runs: Run[]): Panel {
  const ideal = '#d3e2fb';
  return {
    title: 'Throughput, requests a second',
    legend: [
      ['measured', BLUE],
      ...(runs.some((run) => run.speedup) ? [['linear speedup', ideal] as const] : []),
    ],
    bars: ({ requestsPerSecond, efficiency }) => [
      [requestsPerSecond, BLUE],
      [efficiency ? requestsPerSecond / efficiency : 0, ideal],
    ],
    caption: ({ requestsPerSecond, pointsPerSecond, speedup, efficiency, refused }) =>
      [
        figure(requestsPerSecond),
        speedup && speedup !== 1
          ? `${speedup.toFixed(2)}×, ${percent(efficiency)} efficient`
          : pointsPerSecond && `${compact(pointsPerSecond)} points/s`,
        refused && `${whole(refused)} refused`,
      ]
        .filter(Boolean)
        .join(' · '),
  };
}

const LATENCY_PANEL: Panel = {
  title: 'Latency, ms',
  legend: [...PERCENTILES],
  bars: ({ latencyMs }) => PERCENTILES.map(([key, colour]) => [latencyMs?.[key] ?? 0, colour]),
  caption: ({ latencyMs }) => PERCENTILES.map(([key]) => figure(latencyMs?.[key])).join(' · '),
};

const STAGE_PANEL: Panel = {
  title: 'Time in the server, mean ms',
  legend: [...STAGE_COLOURS],
  bars({ timing }) {
    let end = 0;
    return STAGE_COLOURS.map(([name, colour]) => {
      end += timing?.[`${name}Ms`] ?? 0;
      return [end, colour];
    });
  },
  caption: ({ timing }) => STAGE_COLOURS.map(([name]) => figure(timing?.[`${name}Ms`])).join(' · '),
};

function drawPanel({ title, legend, bars, caption }: Panel, runs: Run[], left: number): string[] {
  const ticks = ticksTo(Math.max(...runs.flatMap(bars).map(([value]) => value)) || 1);
  const scale = PANEL_WIDTH / ticks[ticks.length - 1];
  const height = runs.length * ROW_HEIGHT + 6;
  const marks = [text(left, TOP - 38, title, INK, 'font-size="14" font-weight="600"')];
  let x = left;
  for (const [name, colour] of legend) {
    marks.push(box(x, TOP - 25, 10, 10, colour), text(x + 15, TOP - 16, name));
    x += 28 + CHARACTER_WIDTH * name.length;
  }
  for (const tick of ticks) {
    marks.push(box(left + tick * scale - 0.5, TOP, 1, height, tick ? '#edf1f6' : '#94a3b8'));
    marks.push(text(left + tick * scale, TOP + height + 16, compact(tick), GREY, 'text-anchor="middle"'));
  }
  for (const [row, run] of runs.entries()) {
    const y = TOP + row * ROW_HEIGHT + 10;
    for (const [value, colour] of bars(run).reverse())
      marks.push(box(left, y, value * scale, BAR_HEIGHT, colour));
    marks.push(text(left + 6, y + BAR_HEIGHT + 15, caption(run), INK));
  }
  return marks;
}

export function chartSvg(report: Report): string {
  const { runs } = report;
  const labels = runs.map((run) => labelOf(run, runs));
  const left =
    MARGIN + 16 + Math.ceil(1.1 * CHARACTER_WIDTH * Math.max(...labels.map(({ length }) => length)));
  const panels = [throughputPanel(runs), LATENCY_PANEL, STAGE_PANEL];
  const width = left + panels.length * (PANEL_WIDTH + GAP);
  const notes = notesOf(report);
  const foot = TOP + runs.length * ROW_HEIGHT + 60;
  const height = foot + notes.length * LINE_HEIGHT + 10;
  const [{ method, connections, workers }] = runs;
  const shared = [
    runs.every((run) => run.method === method) && `Method: ${method}.`,
    runs.every((run) => run.connections === connections) && `Connections: ${connections}.`,
    workers && runs.every((run) => run.workers === workers) && `Workers: ${workers}.`,
  ];
  const [sizes, place] = conditions(report);
  const subtitles = [[sizes, ...shared].filter(Boolean).join(' '), place];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`,
    ' role="img" font-family="system-ui, Helvetica, Arial, sans-serif" font-size="12">',
    `<title>${escapeXml(headline(report))}</title>`,
    box(0, 0, width, height, '#fff'),
    text(MARGIN, 48, headline(report), INK, 'font-size="20" font-weight="600"'),
    ...subtitles.map((line, i) => text(MARGIN, 73 + i * LINE_HEIGHT, line, GREY, 'font-size="13"')),
    box(MARGIN, 110, width - 2 * MARGIN, 1, '#e2e8f0'),
    ...labels.map((label, row) =>
      text(left - 14, TOP + row * ROW_HEIGHT + 23, label, INK, 'font-size="13" text-anchor="end"'),
    ),
    ...panels.flatMap((panel, i) => drawPanel(panel, runs, left + i * (PANEL_WIDTH + GAP))),
    ...notes.map((note, i) =>
      text(MARGIN, foot + i * LINE_HEIGHT, note, note.startsWith('FAILED') ? RED : GREY),
    ),
    '</svg>\n',
  ].join('\n');
}
