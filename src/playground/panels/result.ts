/** Runs a call, and shows all that comes of it: the picture, warnings and notes, the timeline and the response. */
import type { Client, Result } from '../api/client.js';
import { type Call, including } from '../api/request.js';
import type { Operation } from '../api/spec.js';
import { byId, h } from '../dom.js';
import { presenterOf } from '../scenes/catalogue.js';
import { type PlaneScene, summary } from '../scenes/scene.js';
import { Stage } from '../views/stage.js';
import { counted, duration, preview } from '../words.js';
import type { Activity } from './activity.js';
import { timelineOf } from './timeline.js';

const GEOJSON_IF_PLANAR = 'application/geo+json, application/json;q=0.5';
const BLANK: PlaneScene = { kind: 'plane', layers: [], bounds: [0, 0, 16, 9] };

export interface Hooks {
  click(point: number[]): void;
  /** Hears of each picture once it is on the stage. */
  drawn(call: Call, dimension: number | undefined): void;
  /** The buttons that act on a warning's advice. */
  remedies(message: string): HTMLElement[];
}

export class ResultPanel {
  /** Whether the stage shows other data than is about to be run, so that its camera is of no use. */
  isNewGround = true;
  private readonly stage: Stage;

  constructor(
    private readonly client: Client,
    private readonly activity: Activity,
    private readonly hooks: Hooks,
  ) {
    this.stage = new Stage(hooks.click);
  }

  /** In place of a result, while `key` has no data. */
  async askFor(key: string): Promise<void> {
    const canClick = key === 'points';
    const scene = canClick ? BLANK : summary(`Drop a file of ${key}, or pick a sample`);
    const notes = canClick ? ['Click to add sites, drop a file, or pick a sample.'] : [];
    await this.stage.show({ scene, dimension: 2, facts: [] }, !this.isNewGround, notes);
    this.fill(null, '', notes);
  }

  async run(operation: Operation, call: Call, signal: AbortSignal): Promise<void> {
    const { client, stage } = this;
    byId('result').classList.add('stale');
    const presenter = presenterOf(operation.id);
    const traced = { ...call, options: including(call.options, 'trace') };
    const accept = presenter.wantsGeoJson?.(call) ? GEOJSON_IF_PLANAR : undefined;
    const text = await (await client.post(traced, signal, accept)).text();
    const result: Result = JSON.parse(text);
    this.activity.say('Drawing…');
    const notes: string[] = [];
    const picture = await presenter.picture(result as never, { client, call, signal, notes });
    signal.throwIfAborted();
    await stage.show(picture, !this.isNewGround, notes, signal);
    this.hooks.drawn(call, picture.dimension);
    this.fill(result, text, notes);
    if (!picture.later) return;
    const detailed = await picture.later();
    signal.throwIfAborted();
    await stage.show(detailed, true, notes, signal);
    this.fill(result, text, [...new Set(notes)]);
  }

  private fill(result: Result | null, text: string, notes: string[]): void {
    this.isNewGround = false;
    byId('result').classList.remove('stale');
    const warnings = (result?.warnings ?? []).map(({ message }) =>
      h('li', { className: 'warning' }, message, ...this.hooks.remedies(message)),
    );
    byId('notes').replaceChildren(...warnings, ...notes.map((note) => h('li', {}, note)));
    byId('timeline').replaceChildren(...(result ? timelineOf(result) : []));
    byId('response').textContent = preview(text);
    this.activity.say(
      result
        ? `${result.method} · ${duration(result.timing.totalMs)} · ${counted(result.timing.workers, 'worker')}`
        : 'Waiting for data',
    );
  }
}
