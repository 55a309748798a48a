export type Counts = Record<string, number | number[]>;

export interface PhaseTiming {
  name: string;
  wallMs: number;
  busyMs: number;
  tasks: number;
  counts: Counts;
}

export interface TraceRow {
  phase: string;
  worker: number;
  startMs: number;
  endMs: number;
}

/** To the microsecond. */
export function roundMs(ms: number): number {
  return Math.round(ms * 1000) / 1000;
}

/** The measured record of one request's tasks. Times are on the shared clock. */
export class Timeline {
  /** Threads of other processes among the rows. */
  guests = 0;
  private readonly rows: TraceRow[] = [];
  private readonly counts = new Map<string, Counts>();

  record(phase: string, worker: number, startMs: number, endMs: number): void {
    this.rows.push({ phase, worker, startMs, endMs });
  }

  count(phase: string, counts: Counts): void {
    this.counts.set(phase, { ...this.counts.get(phase), ...counts });
  }

  /** When the first task started. */
  firstStart(): number {
    return this.rows.reduce((first, row) => Math.min(first, row.startMs), Infinity);
  }

  workerCount(): number {
    return new Set(this.rows.map((row) => row.worker)).size;
  }

  /** In order of first start. A phase's wall time is the time during which at least one of its tasks ran. */
  phases(): PhaseTiming[] {
    const phases = new Map<string, PhaseTiming>();
    const coveredUntil = new Map<string, number>();
    for (const { phase: name, startMs, endMs } of this.sorted()) {
      const phase = phases.get(name) ?? {
        name,
        wallMs: 0,
        busyMs: 0,
        tasks: 0,
        counts: this.counts.get(name) ?? {},
      };
      const from = Math.max(startMs, coveredUntil.get(name) ?? startMs);
      phase.wallMs = roundMs(phase.wallMs + Math.max(0, endMs - from));
      phase.busyMs = roundMs(phase.busyMs + endMs - startMs);
      phase.tasks++;
      phases.set(name, phase);
      coveredUntil.set(name, Math.max(from, endMs));
    }
    return [...phases.values()];
  }

  /** A row a task, with times counted from `origin`. */
  trace(origin: number): TraceRow[] {
    return this.sorted().map((row) => ({
      ...row,
      startMs: roundMs(row.startMs - origin),
      endMs: roundMs(row.endMs - origin),
    }));
  }

  private sorted(): TraceRow[] {
    return this.rows.sort((a, b) => a.startMs - b.startMs);
  }
}
