/** Progress goes to standard error, so that standard output holds the result alone. */
import { now } from '../base/clock.js';

const BAR_WIDTH = 20;
const CLEAR_LINE = '\r\x1b[K';

export function progressBar(share: number): string {
  const filled = Math.round(BAR_WIDTH * Math.min(1, Math.max(0, share)));
  return '█'.repeat(filled) + '░'.repeat(BAR_WIDTH - filled);
}

/** A line that the next one replaces. Only a terminal shows it; empty text clears it. */
export function showStatus(text: string): void {
  const { stderr } = process;
  // A line that wraps cannot be replaced.
  if (stderr.isTTY) stderr.write(CLEAR_LINE + text.slice(0, (stderr.columns || 80) - 1));
}

/** Gives the function that keeps a status up to date with a request's progress, and the time since this call. */
export function progressLine(): (percent: number, stage: string) => void {
  const started = now();
  return (percent, stage) =>
    showStatus(`${progressBar(percent / 100)} ${stage.padEnd(7)} ${((now() - started) / 1000).toFixed(1)} s`);
}

/** A line that stays, in a log too. */
export function showStep(text: string): void {
  showStatus('');
  console.error(text);
}
