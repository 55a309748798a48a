/** Joins the parts: every edit makes new choices, which are run and shown at once. */
import { type Plan, plan } from './api/applies.js';
import type { Client } from './api/client.js';
import { remediesIn } from './api/remedies.js';
import type { Call } from './api/request.js';
import type { Operation, Spec } from './api/spec.js';
import {
  type Choices,
  carriedTo,
  inputAt,
  missingKey,
  takesClicks,
  withData,
  without,
  withSite,
} from './choices.js';
import { byId, h } from './dom.js';
import { Activity } from './panels/activity.js';
import { clearComparison, compare } from './panels/compare.js';
import { Exporter } from './panels/export.js';
import { keyDialog } from './panels/key.js';
import { ResultPanel } from './panels/result.js';
import { Sidebar } from './panels/sidebar.js';
import { onDrop } from './panels/slots.js';
import { SAMPLES } from './samples/catalogue.js';
import { servedInput } from './samples/inputs.js';
import { counted } from './words.js';

/** Options that leave the picture where it was. */
const SAME_GROUND =
  /^(method|include|exclude|op|metric|farthest|partition.*|merge|kernel|funnelMerge|workers|timeoutMs|tolerance)$/;

export class Playground {
  private choices: Choices;
  private readonly activity: Activity;
  private readonly sidebar: Sidebar;
  private readonly result: ResultPanel;
  private readonly exporter: Exporter;
  /** For choices that a click made, those before it. */
  private readonly beforeClick = new WeakMap<Choices, Choices>();

  constructor(
    private readonly client: Client,
    private readonly spec: Spec,
  ) {
    this.choices = { operation: spec.operations[0], inputs: {}, options: {}, sample: '' };
    const askForKey = keyDialog(client, () => this.activity.retry());
    this.activity = new Activity(
      ({ code, pointer, message }) => {
        this.sidebar.blame(pointer, message);
        byId('problem')
          .querySelector('p')
          ?.append(...this.remedies(message));
        if (code === 'unauthorized') askForKey();
      },
      (pointer) => inputAt(this.choices, pointer)?.name,
    );
    this.exporter = new Exporter(client, this.activity);
    this.result = new ResultPanel(client, this.activity, {
      click: (point) => this.addSite(point),
      drawn: (call, dimension) => this.learnDimension(call, dimension),
      remedies: (message) => this.remedies(message),
    });
    this.sidebar = new Sidebar(spec, {
      operation: (operation) => this.switchTo(operation),
      sample: (id) => this.loadSample(this.choices.operation, id),
      generate: (options) =>
        this.change(async (signal) =>
          withData(this.choices, 'points', [await servedInput(client, options, signal)]),
        ),
      addFiles: (key, files) => this.addFiles(key, files),
      remove: (key, input) =>
        this.change(() => without(this.choices, key, input), input.cloud?.dimension === 2),
      option: (name, text) => this.setOption(name, text),
    });
    onDrop(document.body, (files) =>
      this.addFiles(missingKey(this.choices) ?? this.choices.operation.slots[0].key, files),
    );
    byId('run').onclick = () => (this.activity.isBusy ? this.activity.cancel() : this.runAgain());
    addEventListener('keydown', ({ key }) => key === 'Escape' && this.activity.cancel());
    byId('compare-run').onclick = () => this.compareMethods();
    byId('undo').onclick = () => this.change(() => this.beforeClick.get(this.choices) ?? this.choices, true);
  }

  /** Opens what an address such as `#voronoi/cities` names. */
  open(hash: string): void {
    const [id, sample] = hash.slice(1).split('/');
    const named = (sought: string): Operation | undefined =>
      this.spec.operations.find((operation) => operation.id === sought);
    this.loadSample(named(id) ?? named('voronoi') ?? this.spec.operations[0], sample);
  }

  private get plan(): Plan {
    const { operation, inputs, options } = this.choices;
    return plan(operation, inputs, options);
  }

  private switchTo(operation: Operation): void {
    const carried = carriedTo(operation, this.choices);
    if (carried) this.change(() => carried);
    else this.loadSample(operation);
  }

  private loadSample(operation: Operation, id?: string): void {
    const samples = SAMPLES[operation.id] ?? [];
    const sample = samples.find((each) => each.id === id) ?? samples.at(0);
    this.choices = { operation, inputs: {}, options: sample?.options ?? {}, sample: sample?.id ?? '' };
    this.refresh();
    this.change(async (signal) => ({
      ...this.choices,
      inputs: (await sample?.load(this.client, signal)) ?? {},
    }));
  }

  private runAgain(): void {
    const { operation, inputs, sample } = this.choices;
    // A sample may have been cancelled on its way.
    if (sample && Object.keys(inputs).length === 0) this.loadSample(operation, sample);
    else this.change(() => this.choices, true);
  }

  private setOption(name: string, text: string): void {
    this.change(
      () => ({ ...this.choices, options: { ...this.choices.options, [name]: text } }),
      SAME_GROUND.test(name),
    );
  }

  private remedies(message: string): HTMLElement[] {
    return remediesIn(message, this.plan).map(([name, text]) =>
      h(
        'button',
        { type: 'button', className: 'remedy', onclick: () => this.setOption(name, text) },
        `Set ${name}=${text}`,
      ),
    );
  }

  private addFiles(key: string, files: File[]): void {
    this.change(() =>
      withData(
        this.choices,
        key,
        files.map((file) => ({ name: file.name, content: file })),
      ),
    );
  }

  private addSite(point: number[]): void {
    const isOffMap =
      this.plan.call.options.surface === 'sphere' && (Math.abs(point[0]) > 180 || Math.abs(point[1]) > 90);
    if (!takesClicks(this.choices) || isOffMap || this.result.isNewGround) return;
    const next = withSite(this.choices, point);
    this.beforeClick.set(next, this.choices);
    this.change(() => next, true);
  }

  private change(edit: (signal: AbortSignal) => Choices | Promise<Choices>, sameGround = false): void {
    this.result.isNewGround ||= !sameGround;
    let isEdited = false;
    void this.activity.start('Running', async (signal) => {
      // A retry must not edit twice. An edit that needs no wait takes effect at once, so that the next builds on it.
      const edited = isEdited ? this.choices : edit(signal);
      const choices = edited instanceof Promise ? await edited : edited;
      signal.throwIfAborted();
      isEdited = true;
      this.choices = choices;
      this.refresh();
      clearComparison();
      const missing = missingKey(choices);
      if (missing) await this.result.askFor(missing);
      else await this.result.run(choices.operation, this.plan.call, signal);
    });
  }

  private refresh(): void {
    const { choices, plan: planned } = this;
    const { operation, sample } = choices;
    this.sidebar.update(choices, planned);
    history.replaceState(null, '', `#${operation.id}${sample && `/${sample}`}`);
    byId('views').classList.toggle('adding', takesClicks(choices));
    byId('undo').hidden = !this.beforeClick.has(choices);
    const isReady = !missingKey(choices);
    byId<HTMLButtonElement>('compare-run').disabled = !isReady;
    this.exporter.update(operation, planned, isReady);
  }

  /** A file's dimension, which decides the options on offer, is known only from a result. */
  private learnDimension({ inputs, options }: Call, dimension: number | undefined): void {
    const [first] = Object.values(inputs)[0];
    if (!options.dimension && !options.columns) first.dimension = dimension;
    this.refresh();
  }

  private compareMethods(): void {
    const { operation, inputs, options } = this.choices;
    const methods = this.plan.offers.find(({ option }) => option.name === 'method')?.values ?? [''];
    const calls = methods.map((method) => plan(operation, inputs, { ...options, method }).call);
    void this.activity.start('Comparing', async (signal) => {
      await compare(this.client, calls, signal);
      this.activity.say(`Compared ${counted(calls.length, 'method')}`);
    });
  }
}
