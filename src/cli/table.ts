/** Tables and figures for the terminal. */

export interface Column<Row> {
  title: string;
  cell(row: Row): string;
  /** Words are set to the left, and figures to the right. */
  isText?: boolean;
}

export function tableText<Row>(columns: Column<Row>[], rows: Row[]): string {
  const padded = columns.map(({ title, cell, isText }) => {
    const cells = [title, ...rows.map(cell)];
    const width = Math.max(...cells.map((text) => text.length));
    return cells.map((text) => (isText ? text.padEnd(width) : text.padStart(width)));
  });
  const line = (i: number): string => padded.map((cells) => cells[i]).join('   ');
  return padded[0].map((_, i) => line(i).trimEnd()).join('\n');
}

/** Three significant digits, or every whole digit if there are more. A dash stands for no figure. */
export function figure(value: number | null | undefined): string {
  if (value == null) return '-';
  const decimals = value === 0 ? 0 : Math.min(3, Math.max(0, 2 - Math.floor(Math.log10(value))));
  return value.toLocaleString('en-US', { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

export function whole(value: number): string {
  return Math.round(value).toLocaleString('en-US');
}

/** As in 1.25M. */
export function compact(value: number | null): string {
  return value?.toLocaleString('en-US', { notation: 'compact', maximumSignificantDigits: 3 }) ?? '-';
}

export function percent(share: number | null): string {
  return share === null ? '-' : `${Math.round(100 * share)}%`;
}

export function byteSize(bytes: number): string {
  if (bytes < 1e3) return `${bytes} bytes`;
  return bytes < 1e6 ? `${figure(bytes / 1e3)} kB` : `${figure(bytes / 1e6)} MB`;
}

export function counted(count: number, thing: string): string {
  return `${whole(count)} ${thing}${count === 1 ? '' : 's'}`;
}
