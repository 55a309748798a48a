/** Decides which columns of a table, keys of an object or fields of a record are the coordinates. */
import { Problem, quote, type Warning } from '../../base/problem.js';
import { MAX_DIMENSION } from '../../geometry/points.js';
import { fileProblem } from '../faults.js';
import { isScan, type ReadOptions, type Source } from '../source.js';

/** How many rows decide what the columns are. */
export const SAMPLE_ROWS = 100;

export interface Columns {
  /** Null if there is no header. */
  names: string[] | null;
  /** Whether each column holds numbers. */
  numeric: boolean[];
}

export interface Choice {
  /** The column of each coordinate. */
  axes: number[];
  geographic: boolean;
  warnings: Warning[];
}

interface Naming {
  /** The names of x, of y and of z. */
  axes: string[][];
  geographic: boolean;
}

const HEIGHTS = ['z', 'elevation', 'elev', 'ele', 'altitude', 'alt', 'height', 'h', 'rl', 'höhe', 'hoehe'];
const DEGREES: Naming = {
  axes: [
    [
      'lon',
      'lng',
      'long',
      'longitude',
      'longitud',
      'longitudine',
      'längengrad',
      'laengengrad',
      '経度',
      '经度',
      '경도',
      'долгота',
    ],
    ['lat', 'latitude', 'latitud', 'latitudine', 'breitengrad', '緯度', '纬度', '위도', 'широта'],
    ['z'],
  ],
  geographic: true,
};
const NAMINGS: Naming[] = [
  { axes: [['x'], ['y'], ['z']], geographic: false },
  DEGREES,
  {
    axes: [
      ['easting', 'eastings', 'east', 'e', 'rechtswert'],
      ['northing', 'northings', 'north', 'n', 'hochwert'],
      HEIGHTS,
    ],
    geographic: false,
  },
];

/** Words that may stand beside a usual name without changing what it means, as in `POINT_X` or `lat_deg`. */
const FILLERS = new Set(
  'point points pos position coord coords coordinate decimal dd deg degrees wgs84 m mm cm km ft'.split(' '),
);

/** Names of columns that number the rows. */
const ROW_LABEL = /^(#|(.*[_ :])?(id|index)|[fog]id_?|objectid|ogc_fid|idx|n[or]\.?|row|unnamed: \d+)$/i;

/** The words of a name in lower case, less any unit in brackets. */
function wordsOf(name: string): string[] {
  const spaced = name
    .slice(0, 100)
    .normalize('NFKC')
    .replace(/^\[([^\]]*)\]$/, '$1')
    // ParaView's names.
    .replace(/^Points[:_]([012])$/, (_, axis) => 'xyz'[axis])
    .replace(/\([^)]*\)|\[[^\]]*\]/g, ' ')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2');
  const words = spaced
    .toLowerCase()
    .replace(/^([xyz])coord/, '$1 coord')
    .split(/[^\p{L}\p{N}]+/u);
  return words.filter((word) => word !== '' && !FILLERS.has(word));
}

/** `loosely` also finds a usual name among other words, as in `stop_lat`, or run together with them, as in `INTPTLAT`. */
function matches(words: string[][], usual: string[], loosely: boolean): number[] {
  const where = (fits: (name: string[]) => boolean): number[] =>
    words.flatMap((name, i) => (fits(name) ? [i] : []));
  if (!loosely) return where((name) => usual.includes(name.join('')));
  const apart = where((name) =>
    name.some((word) => usual.includes(word) && (word.length > 1 || 'xyz'.includes(word))),
  );
  if (apart.length > 0) return apart;
  const stems = usual.filter((stem) => stem.length > 2);
  const holdsStem = (word: string): boolean =>
    stems.some((stem) => word.startsWith(stem) || word.endsWith(stem));
  return where((name) => name.some(holdsStem));
}

function findColumn(names: readonly string[], wanted: string | number): number {
  if (typeof wanted === 'number') return wanted;
  const exact = names.indexOf(wanted);
  return exact >= 0 ? exact : names.findIndex((name) => name.toLowerCase() === wanted.trim().toLowerCase());
}

/** Whether a row holds the names that `columns` gives, or usual ones, and so is a header. */
export function namesCoordinates(cells: readonly string[], { columns }: ReadOptions): boolean {
  const asked = columns?.filter((column) => typeof column === 'string' && !/^\d+$/.test(column)) ?? [];
  if (asked.length > 0 && asked.every((column) => findColumn(cells, column) >= 0)) return true;
  const words = cells.filter((cell) => cell.length < 40 && /^[^\d+.-]/.test(cell)).map(wordsOf);
  return (
    words.length > 1 &&
    NAMINGS.some(({ axes }) => [0, 1].every((axis) => matches(words, axes[axis], false).length > 0))
  );
}

export function columnLabel(names: readonly string[] | null, column: number): string {
  return names?.[column] ? quote(names[column]) : String(column);
}

function listed(names: readonly string[] | null, columns: readonly number[]): string {
  const labels = columns.slice(0, 20).map((column) => columnLabel(names, column));
  return labels.join(', ') + (columns.length > labels.length ? ', ...' : '');
}

export function guessed(names: readonly string[] | null, axes: number[]): Warning[] {
  const message = `Took the columns ${listed(names, axes)} as the coordinates. Set columns to choose others.`;
  return [{ code: 'columns-guessed', message }];
}

function askedColumns(
  { names, numeric }: Columns,
  columns: (string | number)[],
  dimension = columns.length,
): Choice {
  const refuse = (detail: string): Problem => new Problem('invalid-option', detail, { pointer: '/columns' });
  const axes = columns.map((wanted) => {
    const named = findColumn(names ?? [], wanted);
    const column = named < 0 && /^\d+$/.test(String(wanted)) ? Number(wanted) : named;
    if (column >= 0 && column < numeric.length) return column;
    const known = names
      ? `are ${listed(names, [...names.keys()])}`
      : `have no names, and run from 0 to ${numeric.length - 1}`;
    throw refuse(`There is no column ${quote(String(wanted))}. The columns ${known}.`);
  });
  if (new Set(axes).size < axes.length) throw refuse('"columns" names one column twice.');
  if (dimension > axes.length)
    throw refuse(`dimension=${dimension} needs as many columns, and "columns" has ${axes.length}.`);
  const geographic = [0, 1].every(
    (axis) => matches([wordsOf(names?.[axes[axis]] ?? '')], DEGREES.axes[axis], true).length > 0,
  );
  return { axes: axes.slice(0, dimension), geographic, warnings: [] };
}

/** The columns that have usual names, or null if there is no such pair. */
function namedColumns(
  source: Source,
  { names, numeric }: Columns,
  { dimension, invalid }: ReadOptions,
): Choice | null {
  if (!names) return null;
  const words = names.map(wordsOf);
  for (const loosely of [false, true]) {
    const candidates = loosely ? words.map((name, column) => (numeric[column] ? name : [])) : words;
    const found = NAMINGS.map(({ axes, geographic }) => ({
      geographic,
      matched: axes.map((usual) => matches(candidates, usual, loosely)),
    })).filter(({ matched: [x, y] }) => x.length > 0 && y.length > 0 && x[0] !== y[0]);
    if (found.length === 0) continue;
    const { geographic, matched } = found.find(({ matched: [x] }) => numeric[x[0]]) ?? found[0];
    const rivals = matched.slice(0, 2).find((columns) => columns.length > 1);
    if (rivals) {
      throw fileProblem(
        source,
        `The columns ${listed(names, rivals)} could each be the same coordinate. Set columns.`,
      );
    }
    const axes = matched.flatMap((columns) => columns.slice(0, 1));
    // A GIS writes an empty Z for flat data. With invalid=skip, it may only be the first rows that lack one.
    const flat = axes.length > 2 && numeric[axes[0]] && !numeric[axes[2]] && !dimension && invalid !== 'skip';
    if (flat) axes.pop();
    const heights = axes.length < 3 ? matches(words, HEIGHTS, false).slice(0, 1) : [];
    const rest = [...numeric.keys()].filter((column) => numeric[column] && names[column] !== '');
    const all = [...new Set([...axes, ...heights, ...rest])].slice(0, dimension ?? axes.length);
    const sure =
      !flat &&
      !loosely &&
      found.length === 1 &&
      all.length <= axes.length + heights.length &&
      matched[2].length < 2;
    return { axes: all, geographic, warnings: sure ? [] : guessed(names, all) };
  }
  return null;
}

function numericColumns(source: Source, { names, numeric }: Columns, dimension?: number): Choice {
  // pandas and R leave the column of row numbers unnamed.
  const numbers = [...numeric.keys()].filter(
    (column) => numeric[column] && !(column === 0 && names?.[0] === ''),
  );
  const measured = numbers.filter((column) => !ROW_LABEL.test(names?.[column] ?? ''));
  const found = measured.length >= (dimension ?? 2) ? measured : numbers;
  const scan = isScan(source);
  if (found.length < 2) {
    const known = names ? ` The columns are ${listed(names, [...names.keys()])}.` : '';
    throw fileProblem(
      source,
      `Points need two columns of numbers, and there ${found.length ? 'is one' : 'are none'}.${known}`,
    );
  }
  if (dimension === undefined && !scan && found.length > (names ? MAX_DIMENSION : 3)) {
    throw fileProblem(
      source,
      `There are ${found.length} columns of numbers${names ? '' : ' and no header'}, so the points may be ` +
        `${found.length}-D, or 3-D with other values. Set dimension, columns, or input=xyz.`,
    );
  }
  const axes = found.slice(0, dimension ?? (scan ? 3 : undefined));
  const told = dimension !== undefined || (scan && axes.length === 3);
  const plain =
    !names && axes.every((column, axis) => column === axis) && (told || axes.length === numeric.length);
  return { axes, geographic: false, warnings: plain ? [] : guessed(names, axes) };
}

/** By `columns`, else by the usual names, else the columns of numbers. */
export function chooseColumns(source: Source, columns: Columns, options: ReadOptions): Choice {
  const { dimension } = options;
  if (options.columns) return askedColumns(columns, options.columns, dimension);
  const choice = namedColumns(source, columns, options) ?? numericColumns(source, columns, dimension);
  if (choice.axes.length >= (dimension ?? 0)) return choice;
  throw fileProblem(
    source,
    `dimension=${dimension} needs as many columns of numbers, and there are ${choice.axes.length}.`,
  );
}
