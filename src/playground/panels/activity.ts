/** The one piece of work in progress: its status, its Cancel button, and what went wrong. */
import { Failure } from '../api/client.js';
import { byId, h } from '../dom.js';

export type Work = (signal: AbortSignal) => Promise<void>;

export class Activity {
  private controller: AbortController | null = null;
  private last: [label: string, work: Work] | null = null;

  constructor(
    private readonly onFailure: (failure: Failure) => void = () => {},
    /** The name of the input that a problem's pointer leads into. */
    private readonly nameAt: (pointer: string) => string | undefined = () => undefined,
  ) {}

  get isBusy(): boolean {
    return this.controller !== null;
  }

  say(text: string): void {
    byId('status').textContent = text;
  }

  /** Replaces any work in progress. The service stops on a request whose client has left. */
  async start(label: string, work: Work): Promise<void> {
    this.controller?.abort();
    const controller = new AbortController();
    this.last = [label, work];
    this.setController(controller);
    this.say(`${label}…`);
    byId('problem').hidden = true;
    try {
      await work(controller.signal);
    } catch (error) {
      if (!controller.signal.aborted) this.fail(error);
    }
    if (this.controller === controller) this.setController(null);
  }

  retry(): void {
    if (this.last) void this.start(...this.last);
  }

  cancel(): void {
    if (!this.controller) return;
    this.controller.abort();
    this.setController(null);
    this.say('Cancelled');
  }

  fail(error: unknown): void {
    const failure =
      error instanceof Failure
        ? error
        : new Failure(`The page could not finish: ${error instanceof Error ? error.message : error}`);
    const { code, pointer, line } = failure;
    const details = [code, this.nameAt(pointer), pointer, line && `line ${line}`].filter(Boolean).join(' · ');
    byId('problem').replaceChildren(h('p', {}, failure.message), h('code', {}, details));
    byId('problem').hidden = false;
    this.say('Failed');
    this.onFailure(failure);
  }

  private setController(controller: AbortController | null): void {
    this.controller = controller;
    byId('result').ariaBusy = String(this.isBusy);
    byId('run').textContent = controller ? 'Cancel' : 'Run again';
  }
}
