import { type Column, percent } from './table.js';

export interface Scaling {
  speedup: number | null;
  efficiency: number | null;
}

export const NO_SCALING: Scaling = { speedup: null, efficiency: null };

/** Efficiency is the speedup over the growth in workers, so that the base need not be one worker. */
export function scaling(speedup: number, workers: number, baseWorkers = 1): Scaling {
  return Number.isFinite(speedup) ? { speedup, efficiency: speedup / (workers / baseWorkers) } : NO_SCALING;
}

export const SCALING_COLUMNS: Column<Scaling>[] = [
  { title: 'speedup', cell: ({ speedup }) => speedup?.toFixed(2) ?? '-' },
  { title: 'efficiency', cell: ({ efficiency }) => percent(efficiency) },
];
