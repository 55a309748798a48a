/** Progress goes to standard error, so that standard output holds the result alone. */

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

/** A line that stays, in a log too. */
export function showStep(text: string): void {
  showStatus('');
  console.error(text);
}
